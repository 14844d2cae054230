// The state transition diagram of a small Markov chain, with each state shaded by its stationary probability.
import { pretty } from "../format.js";
import { arrangeStates } from "./state-layout.js";

/** @import { Pen } from "./pen.js" */
/** @typedef {ReturnType<typeof arrangeStates>} StateLayout */

/** The least sizes of text, in pixels, at which states are named and at which rates and probabilities are written. */
const LEAST_EM = { forNames: 5, forNumbers: 10 };
/** The likeliest state is shaded this much, which leaves its text readable. */
const MOST_OPACITY = 0.55;

/** @param {Pen} anyPen @param {ChainView["moves"]} moves @param {StateLayout} layout */
function drawTransitions(anyPen, moves, { em, paths }) {
  const pen = anyPen.sized(0.75 * em);
  const { muted, paper } = pen.look;
  for (const path of paths) if (path.length > 1) pen.arrow(path, muted);
  if (em < LEAST_EM.forNumbers) return;
  for (const [index, [from, to, rate]] of moves.entries()) {
    const path = paths[index];
    if (!path.length) continue;
    const [x, y] = path[Math.floor(path.length / 2)];
    // A self-loop is so small that its label would hide it.
    const lift = from === to ? 0.45 * em : 0;
    pen.tag(pretty(rate, 3), [x, y - lift], muted, paper);
  }
}

/**
 * @param {Pen} pen
 * @param {ChainView} chain If its probabilities are all 0, they are shown as question marks.
 * @param {number[]} [present] The state that the simulation is in.
 */
export function drawStates(pen, chain, present) {
  const layout = arrangeStates(chain, pen.look);
  drawTransitions(pen, chain.moves, layout);

  const { em, radius, centres } = layout;
  const { ink, bad } = pen.look;
  const largest = Math.max(...chain.states.map(({ probability }) => probability));
  for (const [state, { name, values, probability }] of chain.states.entries()) {
    const [x, y] = centres[state];
    const discPen = pen.sized(em);
    if (String(values) === String(present)) discPen.disc([x, y], 1.22 * radius, bad, bad);
    discPen.disc([x, y], radius, ink, pen.color(0), largest && MOST_OPACITY * (probability / largest));
    if (em >= LEAST_EM.forNumbers) {
      const probabilityText = largest ? pretty(probability, probability < 1e-3 ? 1 : 3) : "?";
      pen.sized(0.95 * em).text(name, [x, y - 0.35 * em], "center", ink, 1.7 * radius);
      pen.sized(0.68 * em).text(probabilityText, [x, y + 0.55 * em], "center", ink, 1.65 * radius);
    } else if (em >= LEAST_EM.forNames) {
      pen.sized(1.4 * em).text(name, [x, y], "center", ink, 1.7 * radius);
    }
  }
}

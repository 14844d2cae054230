// The state diagram of a small chain, shaded by probability.
import { pretty } from "../format.js";

/** @typedef {import("./pen.js").Pen} Pen */
/** @typedef {import("./pen.js").Spot} Spot */

/** The room of one state, in em. */
const CELL = { width: 5.2, height: 5 };

/** Each state's place in cells. Two variables give a grid, and one a line, a ring or rows that turn. @param {ChainView} chain @param {number} aspect @returns {Spot[]} */
function places({ states, moves, variables }, aspect) {
  if (variables.length > 1) {
    const keys = [states.map(({ values }) => values.slice(0, 1)), states.map(({ values }) => values.slice(1))];
    const compare = (/** @type {number[]} */ a, /** @type {number[]} */ b) =>
      a.map((own, at) => own - b[at]).find(Boolean) ?? 0;
    const [across, up] = keys.map((own) => [...new Set(own.toSorted(compare).map(String))]);
    return states.map((_, state) => [across.indexOf(String(keys[0][state])), -up.indexOf(String(keys[1][state]))]);
  }
  const { length } = states;
  if (length <= 10 && moves.some(([from, to]) => Math.abs(from - to) > 1)) {
    const [radius, turn] = [0.8 / Math.sin(Math.PI / length), (2 * Math.PI) / length];
    return states.map((_, state) => [1.2 * radius * Math.sin(state * turn), -1.1 * radius * Math.cos(state * turn)]);
  }
  const columns =
    length <= 9 && aspect > 1.3 ? length : Math.ceil(length / Math.max(1, Math.round(Math.sqrt(length / aspect))));
  return states.map((_, state) => {
    const [row, place] = [Math.floor(state / columns), state % columns];
    return [row % 2 ? columns - 1 - place : place, row];
  });
}

/** Points along a move, which may bend to its left. @param {Spot} from @param {Spot} to @param {number} radius @param {boolean} bends @returns {Spot[]} */
function arc([x, y], [u, v], radius, bends) {
  const length = Math.hypot(u - x, v - y);
  const shares = Array.from({ length: 41 }, (_, step) => step / 40);
  if (!length) {
    const angles = shares.map((share) => Math.PI * (0.8 + 1.4 * share));
    return angles.map((angle) => [
      x + 0.5 * radius * Math.cos(angle),
      y - 1.25 * radius + 0.5 * radius * Math.sin(angle),
    ]);
  }
  /** @type {Spot[]} */
  const all = shares.map((share) => {
    const bend = 4 * share * (1 - share) * (bends ? Math.min(0.15 * length, 2.2 * radius) : 0);
    return [x + share * (u - x) + (bend * (v - y)) / length, y + share * (v - y) - (bend * (u - x)) / length];
  });
  return all.filter(([a, b]) => Math.min(Math.hypot(a - x, b - y), Math.hypot(a - u, b - v)) > 1.05 * radius);
}

/** @param {Pen} wide @param {ChainView} chain @param {number[]} [present] The state that a walk is in. */
export function drawStates(wide, chain, present) {
  const { width, height } = wide.look;
  const cells = places(chain, width / height);
  const [[left, columns], [top, rows]] = [0, 1].map((axis) => {
    const all = cells.map((cell) => cell[axis]);
    return [Math.min(...all), Math.max(...all) - Math.min(...all) + 1];
  });
  const em = Math.min(1.3 * wide.look.em, width / (CELL.width * (columns - 0.3)), height / (CELL.height * rows));
  const [across, down] = [
    Math.min(width / (columns - 0.3), 1.7 * CELL.width * em),
    Math.min(height / rows, 1.3 * CELL.height * em),
  ];
  /** @type {Spot[]} */
  const spots = cells.map(([x, y]) => [
    width / 2 + (x - left - (columns - 1) / 2) * across,
    height / 2 + (y - top - (rows - 1) / 2) * down,
  ]);
  const [radius, { ink, muted, paper, bad }, hasRoom] = [1.3 * em, wide.look, em >= 10];
  const fine = wide.sized(0.75 * em);
  const distance = (/** @type {Spot} */ a, /** @type {Spot} */ b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const ways = chain.moves.map(([from, to]) => {
    const straight = arc(spots[from], spots[to], radius, false);
    // It keeps clear of the way back, and of the states that it passes.
    const isClear =
      !chain.moves.some(([a, b]) => a === to && b === from) &&
      !straight.some((spot) => spots.some((own) => distance(own, spot) < radius));
    return isClear ? straight : arc(spots[from], spots[to], radius, true);
  });
  for (const way of ways.filter(({ length }) => length > 1)) fine.arrow(way, muted);
  chain.moves.forEach(([from, to, rate], move) => {
    const middle = ways[move][ways[move].length >> 1];
    if (middle && hasRoom)
      fine.tag(pretty(rate, 3), [middle[0], middle[1] - (from === to ? 0.45 * em : 0)], muted, paper);
  });
  const likeliest = Math.max(...chain.states.map(({ probability }) => probability));
  chain.states.forEach(({ name, values, probability }, state) => {
    const [x, y] = spots[state];
    const isPresent = String(values) === String(present);
    if (isPresent) wide.sized(em).disc([x, y], 1.22 * radius, bad, bad);
    wide.sized(em).disc([x, y], radius, ink, wide.color(0), likeliest && 0.55 * (probability / likeliest));
    if (em >= 5)
      wide
        .sized(hasRoom ? 0.95 * em : 1.4 * em)
        .text(name, [x, y - (hasRoom ? 0.35 * em : 0)], "center", ink, 1.7 * radius);
    if (hasRoom)
      wide
        .sized(0.68 * em)
        .text(
          likeliest ? pretty(probability, probability < 1e-3 ? 1 : 3) : "?",
          [x, y + 0.55 * em],
          "center",
          ink,
          1.65 * radius,
        );
  });
}

// Jobs at one station as bars: the height is the size, and the hollow part is the work that is done.

/** @typedef {import("./pen.js").Pen} Pen */
/** @typedef {import("../../web.js").Held} Held */

/** A bar has its full height at this many mean sizes. A larger job is marked with an arrow. */
const TALLEST = 4;

/**
 * Returns where served jobs start.
 * @param {Pen} pen @param {Held} held @param {{ left: number, front: number, right: number, middle: number }} room
 * @returns {import("./pen.js").Spot}
 */
export function drawJobs(pen, { jobs, packets, present, pause }, { left, front, right, middle }) {
  const { context, look } = pen;
  const { height, em, ink, line, muted, bad } = look;
  const [top, floor, end] = [0.5 * em, height - 1.5 * em, right - 1.6 * em];
  const all = (jobs ?? []).map((job, place) => ({ ...job, color: pen.color(packets[place]) }));
  const [served, waiting] = [all.filter((job) => job.is_served), all.filter((job) => !job.is_served)];
  // Where all share the server, its box takes the room of the queue.
  const gate = Math.max(
    left + (waiting.length ? 0.5 * (front - left) : 5 * em),
    Math.min(front, end - served.length * 1.1 * em - 0.6 * em),
  );

  /** @param {typeof all} row From the right. @param {number} from @param {number} to */
  const bars = (row, from, to) => {
    const pitch = Math.min(1.1 * em, (to - from) / row.length);
    row.forEach(({ size, done, color }, place) => {
      const [x, tall] = [
        to - (place + 0.9) * pitch,
        Math.max(2, Math.min(size / TALLEST, 1) * (floor - top - 0.6 * em)),
      ];
      Object.assign(context, { fillStyle: color, globalAlpha: 0.22 });
      context.fillRect(x, floor - tall, 0.8 * pitch, tall);
      context.globalAlpha = 1;
      context.fillRect(x, floor - tall * (1 - done), 0.8 * pitch, tall * (1 - done));
      if (size > TALLEST) pen.text("↑", [x + 0.4 * pitch, top + 0.3 * em], "center", color, pitch);
    });
  };
  bars(waiting, left, gate - 0.4 * em);
  const spare = Math.max(0, end - gate - 0.6 * em - served.length * 1.1 * em) / 2;
  bars(served, gate + 0.3 * em, end - 0.3 * em - spare);
  pen.sized(0.7 * em).text("Height: size. Pale: work done", [0, 0.5 * em], "left", muted, left + 4 * em);
  pen.sized(em).line([left, floor], [gate, floor], line);
  pen.path(
    [
      [gate, top],
      [end, top],
      [end, floor],
      [gate, floor],
      [gate, top],
    ],
    pause ? bad : ink,
  );
  pen.arrow(
    [
      [end, middle],
      [right - 0.3 * em, middle],
    ],
    line,
  );
  const isAllServed = waiting.length === 0;
  const preempted = waiting.filter(({ done }) => done > 0).length;
  const queue = `${isAllServed ? 0 : present - served.length} waiting${preempted ? `, ${preempted} preempted` : ""}`;
  pen.text(queue, [(left + gate) / 2, floor + 0.8 * em], "center", muted, gate - left);
  pen.text(
    pause || `${isAllServed ? present : served.length} in service`,
    [(gate + end) / 2, floor + 0.8 * em],
    "center",
    pause ? bad : muted,
    end - gate + 2 * em,
  );
  return [end, middle];
}

// The jobs at one station as bars. A bar's height is the job's size, and its pale part is the work that is done.

/** @import { Held, JobState } from "../../web.js" */
/** @import { Point } from "./geometry.js" */
/** @import { StationRoom } from "./one-station.js" */
/** @import { Pen } from "./pen.js" */
/** @typedef {JobState & { color: string }} Bar */

/** A bar has its full height at this many mean sizes. A larger job is marked with an arrow. */
const TALLEST = 4;
/** The most room that one bar takes, in em. */
const BAR_PITCH = 1.1;
const OPACITY_OF_WORK_DONE = 0.22;

/**
 * @param {Pen} pen
 * @param {Bar[]} bars From right to left.
 * @param {{ left: number, right: number, top: number, floor: number }} room
 */
function drawBars(pen, bars, { left, right, top, floor }) {
  const { em } = pen.look;
  const pitch = Math.min(BAR_PITCH * em, (right - left) / bars.length);
  for (const [place, { size, done, color }] of bars.entries()) {
    const x = right - (place + 0.9) * pitch;
    const height = Math.max(2, Math.min(size / TALLEST, 1) * (floor - top - 0.6 * em));
    const remaining = height * (1 - done);
    pen.rectangle([x, floor - height], 0.8 * pitch, height, color, OPACITY_OF_WORK_DONE);
    pen.rectangle([x, floor - remaining], 0.8 * pitch, remaining, color);
    if (size > TALLEST) pen.text("↑", [x + 0.4 * pitch, top + 0.3 * em], "center", color, pitch);
  }
}

/**
 * Only the first jobs are listed. If none of those waits, as under processor sharing, all present are in service.
 * @param {Held} held
 * @param {Bar[]} waiting
 * @param {Bar[]} inService
 */
function captionsOf({ present, pause }, waiting, inService) {
  const served = waiting.length ? inService.length : present;
  const preempted = waiting.filter(({ done }) => done > 0).length;
  return {
    queue: `${present - served} waiting${preempted ? `, ${preempted} preempted` : ""}`,
    server: pause || `${served} in service`,
  };
}

/**
 * Draws the waiting jobs, and those in service inside a box. Returns where departing jobs start.
 * @param {Pen} pen
 * @param {Held} held
 * @param {StationRoom} room
 * @returns {Point}
 */
export function drawJobs(pen, held, { left, front, right, middle }) {
  const { height, em, ink, line, muted, bad } = pen.look;
  const bars = (held.jobs ?? []).map((job, place) => ({ ...job, color: pen.color(held.packets[place]) }));
  const inService = bars.filter((job) => job.is_served);
  const waiting = bars.filter((job) => !job.is_served);

  const top = 0.5 * em;
  const floor = height - 1.5 * em;
  const boxRight = right - 1.6 * em;
  const servedWidth = inService.length * BAR_PITCH * em;
  // Where many share the server, its box grows into the room of the queue.
  const leastQueueWidth = waiting.length ? 0.5 * (front - left) : 5 * em;
  const boxLeft = Math.max(left + leastQueueWidth, Math.min(front, boxRight - servedWidth - 0.6 * em));
  const padding = Math.max(0, boxRight - boxLeft - 0.6 * em - servedWidth) / 2;

  drawBars(pen, waiting, { left, right: boxLeft - 0.4 * em, top, floor });
  drawBars(pen, inService, { left: boxLeft + 0.3 * em, right: boxRight - 0.3 * em - padding, top, floor });
  pen.sized(0.7 * em).text("Height: size. Pale: work done", [0, 0.5 * em], "left", muted, left + 4 * em);
  pen.sized(em).line([left, floor], [boxLeft, floor], line);
  /** @type {Point[]} */
  const box = [
    [boxLeft, top],
    [boxRight, top],
    [boxRight, floor],
    [boxLeft, floor],
    [boxLeft, top],
  ];
  pen.path(box, held.pause ? bad : ink);
  /** @type {Point} */
  const departure = [boxRight, middle];
  pen.arrow([departure, [right - 0.3 * em, middle]], line);

  const captions = captionsOf(held, waiting, inService);
  const y = floor + 0.8 * em;
  const serverColor = held.pause ? bad : muted;
  pen.text(captions.queue, [(left + boxLeft) / 2, y], "center", muted, boxLeft - left);
  pen.text(captions.server, [(boxLeft + boxRight) / 2, y], "center", serverColor, boxRight - boxLeft + 2 * em);
  return departure;
}

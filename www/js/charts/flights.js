// The packets that fly across a picture of a queue, one for each recent arrival, departure or loss.
import { pointAlong } from "./geometry.js";

/** @import { Point } from "./geometry.js" */
/** @import { Pen } from "./pen.js" */

/**
 * What a picture of stations leaves behind: its pen, and the path that the packet of an event takes.
 * @typedef {{ pen: Pen, pathOf: (event: SceneEvent) => Point[] }} Drawing
 */

const FLIGHT_MS = 320;
/** A loss stays in sight for longer than a packet's flight. */
const DROP_MS = 700;
const MOST_FLIGHTS = 40;
/** Where on its path a lost packet starts, and where it stands for a user who wants no motion. */
const DROP_FRACTION = { start: 0.25, still: 0.8 };

/** @param {Pen} pen @param {Point} centre @param {SceneEvent} event */
function drawPacket(pen, [x, y], { kind, stream }) {
  const { em, bad } = pen.look;
  pen.rectangle([x - 0.35 * em, y - 0.35 * em], 0.7 * em, 0.7 * em, pen.color(stream));
  if (kind !== "drop") return;
  const arm = 0.6 * em;
  pen.line([x - arm, y + arm], [x + arm, y - arm], bad);
  pen.line([x - arm, y - arm], [x + arm, y + arm], bad);
}

/**
 * How far along its path an event's packet is, or undefined if it is not to be seen.
 * @param {SceneEvent["kind"]} kind
 * @param {number} ageMs
 * @param {boolean} isStill The user prefers reduced motion, so only losses are shown.
 */
export function fractionFlown(kind, ageMs, isStill) {
  if (kind === "switch") return undefined;
  if (kind !== "drop") return isStill || ageMs >= FLIGHT_MS ? undefined : ageMs / FLIGHT_MS;
  if (ageMs >= DROP_MS) return undefined;
  return isStill ? DROP_FRACTION.still : DROP_FRACTION.start + (1 - DROP_FRACTION.start) * (ageMs / DROP_MS);
}

export class Flights {
  /** @type {{ event: SceneEvent, since: number }[]} */
  #flights = [];

  /** @param {SceneEvent[]} events */
  launch(events) {
    const now = performance.now();
    const recent = this.#flights.filter(({ since }) => now - since < DROP_MS);
    const launched = events.map((event) => ({ event, since: now }));
    this.#flights = [...recent, ...launched].slice(-MOST_FLIGHTS);
  }

  /** @param {Drawing} drawing @param {number} stationCount */
  draw({ pen, pathOf }, stationCount) {
    const isStill = matchMedia("(prefers-reduced-motion: reduce)").matches;
    for (const { event, since } of this.#flights) {
      // A station can be removed while packets are on their way to it.
      if (Math.max(event.station, event.from ?? 0) >= stationCount) continue;
      const fraction = fractionFlown(event.kind, performance.now() - since, isStill);
      if (fraction !== undefined) drawPacket(pen, pointAlong(pathOf(event), fraction), event);
    }
  }
}

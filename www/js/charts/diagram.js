// A picture of several stations: each as a small buffer with its server, and the links between them.
import { arrange } from "./layout.js";

/** @typedef {import("./pen.js").Pen} Pen */
/** @typedef {import("./pen.js").Spot} Spot */

/** Below this size in pixels, text is only clutter. */
const LEAST_TEXT = 6.5;

/** @param {Pen} pen @param {Station} station @param {import("../../web.js").Held | undefined} held @param {import("./layout.js").Bay} bay */
function drawStation(pen, { name, servers, capacity }, held, { entry: [left, y], server, exit }) {
  const { em, ink, line, muted, paper } = pen.look;
  const [right, half] = [server[0] - 1.15 * em, 0.8 * em];
  const [places, waiting] = [
    capacity === null ? Infinity : capacity - servers,
    Math.max(0, (held?.present ?? 0) - servers),
  ];
  const cells = Math.min(places, Math.max(3, Math.floor((right - left) / Math.max(0.4 * em, 3))));
  const [pitch, span] = [(right - left) / cells, Number.isFinite(places) ? places : cells];
  for (let cell = 0; cell < cells; cell++) {
    const place = (cell * span) / cells;
    pen.context.fillStyle = place < waiting ? pen.color(held?.packets[servers + Math.floor(place)] ?? 0) : line;
    pen.context.globalAlpha = place < waiting ? 1 : 0.4;
    pen.context.fillRect(right - (cell + 0.9) * pitch, y - 0.8 * half, 0.8 * pitch, 1.6 * half);
  }
  pen.context.globalAlpha = 1;
  pen.path(
    [
      [left, y - half],
      [right, y - half],
      [right, y + half],
      [left, y + half],
    ],
    ink,
  );
  pen.disc(server, em, ink, held?.present ? pen.color(held.packets[0] ?? 0) : paper);
  if (em < LEAST_TEXT) return;
  const [middle, room] = [(left + exit[0]) / 2, exit[0] - left + em];
  pen.text(name, [middle, y - 1.7 * em], "center", ink, room);
  const size = Number.isFinite(places) ? `${places} places` : "";
  pen.text(held ? `${waiting} waiting` : size, [middle, y + 1.7 * em], "center", muted, room);
}

/** Draws it, and returns the way that the packet of an event takes. @param {Pen} wide @param {Outline} outline @param {Scene | undefined} scene */
export function drawDiagram(wide, outline, scene) {
  const { em, bays, between, into, outOf } = arrange(outline, wide.look);
  const pen = wide.sized(em);
  for (const { from, to } of outline.links) {
    if (from.kind === "exit") continue;
    if (to.kind !== "station") pen.arrow(outOf(from.index), pen.look.muted);
    else if (from.kind === "station") pen.arrow(between(from.index, to.index), pen.look.muted);
    else {
      const [way, color] = [into(to.index, from.index), pen.color(from.index)];
      const activity = scene?.sources.find(([stream]) => stream === from.index)?.[1] ?? 1;
      pen.line(way[0], way[1], pen.look.muted);
      pen.disc(way[0], 0.45 * em, color, color, activity && 0.2 + 0.8 * activity);
    }
  }
  outline.stations.forEach((station, index) => drawStation(pen, station, scene?.stations[index], bays[index]));
  /** @param {SceneEvent} event @returns {Spot[]} */
  const wayOf = ({ kind, station, from, stream }) => {
    const [x, y] = bays[station].entry;
    if (kind === "drop")
      return [
        [x, y],
        [x - 0.5 * em, y + 2.2 * em],
      ];
    return kind === "depart" ? outOf(station) : from === null ? into(station, stream) : between(from, station);
  };
  return { pen, wayOf };
}

// A picture of several stations: each as a small buffer with its server, and the links between them.
import { pretty } from "../format.js";
import { arrange } from "./layout.js";
import { drawRouting, isRoutedByClass } from "./routing.js";

/** @typedef {import("./pen.js").Pen} Pen */
/** @typedef {import("./pen.js").Spot} Spot */
/** Each station's utilization and mean number, and the place of the busiest. @typedef {{ shares: number[], numbers: number[], bottleneck: number }} Loads */
/** @typedef {import("../../web.js").Held} Held */

/** Below this size in pixels, text is only clutter. */
const LEAST_TEXT = 6.5;

/** @param {Pen} pen @param {Station} station @param {Held | undefined} held @param {import("./layout.js").Bay} bay @param {number} waiting */
function drawBuffer(pen, { servers, capacity, is_shared }, held, { entry: [left, y], server }, waiting) {
  const { em, ink, line } = pen.look;
  const [right, half] = [server[0] - 1.15 * em, 0.8 * em];
  const [places, first] = [capacity === null ? Infinity : capacity - servers, is_shared ? 0 : servers];
  const cells = Math.min(places, Math.max(3, Math.floor((right - left) / Math.max(0.4 * em, 3))));
  const [pitch, span] = [(right - left) / cells, Number.isFinite(places) ? places : cells];
  for (let cell = 0; cell < cells; cell++) {
    const place = (cell * span) / cells;
    pen.context.fillStyle = place < waiting ? pen.color(held?.packets[first + Math.floor(place)] ?? 0) : line;
    pen.context.globalAlpha = place < waiting ? 1 : 0.4;
    pen.context.fillRect(right - (cell + 0.9) * pitch, y - 0.8 * half, 0.8 * pitch, 1.6 * half);
  }
  pen.context.globalAlpha = 1;
  if (!servers) return;
  pen.path(
    [
      [left, y - half],
      [right, y - half],
      [right, y + half],
      [left, y + half],
    ],
    ink,
  );
}

/**
 * @param {Pen} pen @param {Station} station @param {Held | undefined} held @param {import("./layout.js").Bay} bay
 * @param {{ share: number, number: number, isBottleneck: boolean } | undefined} load
 */
function drawStation(pen, station, held, bay, load) {
  const [{ em, ink, muted, paper, bad }, { name, servers, capacity, is_shared }] = [pen.look, station];
  const {
    entry: [left, y],
    server,
    exit,
  } = bay;
  // Nobody waits at a delay or under sharing, so there the cells show all who are present.
  const isQueue = servers > 0 && !is_shared;
  const waiting = load
    ? load.number - (isQueue ? load.share * servers : 0)
    : (held?.present ?? 0) - (isQueue ? servers : 0);
  drawBuffer(pen, station, held, bay, Math.max(0, Math.round(waiting)));
  const edge = load?.isBottleneck ? bad : ink;
  pen.disc(server, em, edge, held?.present ? pen.color(held.packets[0] ?? 0) : paper, servers === 1 ? 1 : 0.45);
  if (load) pen.slice(server, em, load.isBottleneck ? bad : pen.color(0), load.share);
  if (em < LEAST_TEXT) return;
  if (servers !== 1) pen.text(servers ? String(servers) : "∞", server, "center", ink, 1.6 * em);
  const [middle, room] = [(left + exit[0]) / 2, exit[0] - left + em];
  pen.text(name, [middle, y - 1.6 * em], "center", edge, room);
  const size = capacity !== null ? `${capacity - servers} places` : is_shared ? "shared" : "";
  const now = held ? `${Math.max(0, waiting)} ${isQueue ? "waiting" : "here"}` : size;
  const busy =
    load &&
    (servers
      ? `${pretty(100 * load.share, 3)}% ${load.isBottleneck ? "bottleneck" : "busy"}`
      : `${pretty(load.number, 3)} here`);
  pen.text(busy ?? now, [middle, y + 1.65 * em], "center", load ? edge : muted, room);
}

/** Names the streams' colours, as far as they fit. @param {Pen} pen @param {string[]} streams */
function drawKey(pen, streams) {
  const { em, width, muted } = pen.look;
  let x = 0.5 * em;
  for (const [stream, name] of streams.entries()) {
    const end = x + 2 * em + pen.context.measureText(name).width;
    if (end > width) return;
    pen.disc([x, 0.7 * em], 0.35 * em, pen.color(stream), pen.color(stream));
    pen.text(name, [x + 0.6 * em, 0.7 * em], "left", muted);
    x = end;
  }
}

/** Draws it, and returns the way that the packet of an event takes. @param {Pen} wide @param {Outline} outline @param {Scene | undefined} scene @param {Loads} [loads] */
export function drawDiagram(wide, outline, scene, loads) {
  const { em, bays, between, into, outOf } = arrange(outline, wide.look);
  const hasRouting = em >= LEAST_TEXT;
  if ((scene && outline.streams.length > 1) || (hasRouting && isRoutedByClass(outline)))
    drawKey(wide.sized(0.7 * wide.look.em), outline.streams);
  const pen = wide.sized(em);
  const arrows = [];
  for (const link of outline.links) {
    const { from, to } = link;
    if (from.kind === "exit") continue;
    if (to.kind !== "station") arrows.push({ link, way: outOf(from.index) });
    else if (from.kind === "station") arrows.push({ link, way: between(from.index, to.index) });
    else {
      const [way, color] = [into(to.index, from.index), pen.color(from.index)];
      const activity = scene?.sources.find(([stream]) => stream === from.index)?.[1] ?? 1;
      pen.line(way[0], way[1], pen.look.muted);
      pen.disc(way[0], 0.45 * em, color, color, activity && 0.2 + 0.8 * activity);
    }
  }
  for (const { way } of arrows) pen.arrow(way, pen.look.muted);
  outline.stations.forEach((station, index) => {
    const load = loads && {
      share: loads.shares[index],
      number: loads.numbers[index],
      isBottleneck: loads.bottleneck === index,
    };
    drawStation(pen, station, scene?.stations[index], bays[index], load);
  });
  if (hasRouting) drawRouting(pen, arrows, bays);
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

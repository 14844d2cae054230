// A picture of several stations: each as a small buffer with its server, and the links between them.
import { pretty } from "../format.js";
import { NetworkLayout } from "./network-layout.js";
import { opacityOfSource } from "./pen.js";
import { drawRouting, isRoutedByClass } from "./routing.js";

/** @import { Held } from "../../web.js" */
/** @import { Drawing } from "./flights.js" */
/** @import { Point } from "./geometry.js" */
/** @import { Bay } from "./network-layout.js" */
/** @import { Pen } from "./pen.js" */
/** @import { Arrow } from "./routing.js" */
/** @typedef {{ utilization: number, meanNumber: number, isBottleneck: boolean }} StationLoad In the steady state. */

/**
 * A station with what is known of it: nothing in a sketch, `held` in an animation, and `load` in a result.
 * @typedef {{ station: Station, bay: Bay, held?: Held, load?: StationLoad }} ShownStation
 */

/** Below this size in pixels, text is only clutter. */
const LEAST_TEXT = 6.5;

/**
 * Nobody waits at a delay (infinite-server) station or under processor sharing.
 * @param {Station} station
 */
const hasQueue = ({ servers, is_shared }) => servers > 0 && !is_shared;

/**
 * The number that a station's buffer shows: those waiting, or all who are present where nobody waits.
 * @param {ShownStation} shown
 */
function numberInBuffer({ station, held, load }) {
  const servers = hasQueue(station) ? station.servers : 0;
  const number = load ? load.meanNumber - load.utilization * servers : (held?.present ?? 0) - servers;
  return Math.max(0, number);
}

/** @param {ShownStation} shown */
function captionOf(shown) {
  const { station, held, load } = shown;
  if (load && !station.servers) return `${pretty(load.meanNumber, 3)} here`;
  if (load) return `${pretty(100 * load.utilization, 3)}% ${load.isBottleneck ? "bottleneck" : "busy"}`;
  if (held) return `${numberInBuffer(shown)} ${hasQueue(station) ? "waiting" : "here"}`;
  if (station.capacity !== null) return `${station.capacity - station.servers} places`;
  return station.is_shared ? "shared" : "";
}

/** @param {Pen} pen @param {ShownStation} shown */
function drawBuffer(pen, shown) {
  const { em, ink } = pen.look;
  const { servers, capacity, is_shared } = shown.station;
  const [left, y] = shown.bay.entry;
  const [serverX] = shown.bay.server;
  const right = serverX - 1.15 * em;
  const halfHeight = 0.8 * em;
  const places = capacity === null ? Infinity : capacity - servers;
  const cells = Math.min(places, Math.max(3, Math.floor((right - left) / Math.max(0.4 * em, 3))));
  const pitch = (right - left) / cells;
  const placesShown = Number.isFinite(places) ? places : cells;
  const occupied = Math.round(numberInBuffer(shown));
  const firstPacket = is_shared ? 0 : servers;
  for (let cell = 0; cell < cells; cell++) {
    const place = (cell * placesShown) / cells;
    const stream = place < occupied ? (shown.held?.packets[firstPacket + Math.floor(place)] ?? 0) : undefined;
    pen.bufferCell([right - (cell + 0.9) * pitch, y - 0.8 * halfHeight], 0.8 * pitch, 1.6 * halfHeight, stream);
  }
  if (!servers) return;
  /** @type {Point[]} */
  const walls = [
    [left, y - halfHeight],
    [right, y - halfHeight],
    [right, y + halfHeight],
    [left, y + halfHeight],
  ];
  pen.path(walls, ink);
}

/** @param {Pen} pen @param {ShownStation} shown */
function drawStation(pen, shown) {
  const { em, ink, muted, paper, bad } = pen.look;
  const { station, bay, held, load } = shown;
  drawBuffer(pen, shown);

  const edge = load?.isBottleneck ? bad : ink;
  const inside = held?.present ? pen.color(held.packets[0] ?? 0) : paper;
  // With several servers the disc is faint, so that their number can be read on it.
  pen.disc(bay.server, em, edge, inside, station.servers === 1 ? 1 : 0.45);
  if (load) pen.slice(bay.server, em, load.isBottleneck ? bad : pen.color(0), load.utilization);
  if (em < LEAST_TEXT) return;

  if (station.servers !== 1) pen.text(String(station.servers || "∞"), bay.server, "center", ink, 1.6 * em);
  const [left, y] = bay.entry;
  const [right] = bay.exit;
  const middle = (left + right) / 2;
  const maxWidth = right - left + em;
  pen.text(station.name, [middle, y - 1.6 * em], "center", edge, maxWidth);
  pen.text(captionOf(shown), [middle, y + 1.65 * em], "center", load ? edge : muted, maxWidth);
}

/**
 * Names the streams' colours, as far as they fit.
 * @param {Pen} pen
 * @param {string[]} streams
 */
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

/** @param {Pen} pen @param {NetworkLayout} layout @param {Outline} outline @param {Scene | undefined} scene */
function drawSources(pen, layout, { links }, scene) {
  for (const { from, to } of links) {
    if (from.kind !== "stream" || to.kind !== "station") continue;
    const [source, entry] = layout.into(to.index, from.index);
    const [, activity = 1] = scene?.sources.find(([stream]) => stream === from.index) ?? [];
    const color = pen.color(from.index);
    pen.line(source, entry, pen.look.muted);
    pen.disc(source, 0.45 * pen.look.em, color, color, opacityOfSource(activity));
  }
}

/**
 * An arrow for each link that leaves a station.
 * @param {NetworkLayout} layout
 * @param {Outline} outline
 * @returns {Arrow[]}
 */
function arrowsOf(layout, { links }) {
  return links.flatMap((link) => {
    const { from, to } = link;
    if (from.kind !== "station") return [];
    return { link, path: to.kind === "station" ? layout.between(from.index, to.index) : layout.outOf(from.index) };
  });
}

/** @param {NetworkLayout} layout @param {SceneEvent} event @returns {Point[]} */
function pathOfEvent(layout, { kind, station, from, stream }) {
  if (kind === "depart") return layout.outOf(station);
  if (kind !== "drop") return from === null ? layout.into(station, stream) : layout.between(from, station);
  const { entry } = layout.bays[station];
  const [x, y] = entry;
  return [entry, [x - 0.5 * layout.em, y + 2.2 * layout.em]];
}

/**
 * @param {Pen} fullSizePen
 * @param {Outline} outline
 * @param {Scene | undefined} scene
 * @param {StationLoad[]} [loads]
 * @returns {Drawing}
 */
export function drawNetwork(fullSizePen, outline, scene, loads) {
  const layout = new NetworkLayout(outline, fullSizePen.look);
  const showsRouting = layout.em >= LEAST_TEXT;
  const needsKey = (scene && outline.streams.length > 1) || (showsRouting && isRoutedByClass(outline));
  if (needsKey) drawKey(fullSizePen.sized(0.7 * fullSizePen.look.em), outline.streams);

  const pen = fullSizePen.sized(layout.em);
  drawSources(pen, layout, outline, scene);
  const arrows = arrowsOf(layout, outline);
  for (const { path } of arrows) pen.arrow(path, pen.look.muted);
  for (const [index, station] of outline.stations.entries())
    drawStation(pen, { station, bay: layout.bays[index], held: scene?.stations[index], load: loads?.[index] });
  if (showsRouting) drawRouting(pen, arrows, layout.bays);
  return { pen, pathOf: (event) => pathOfEvent(layout, event) };
}

// A picture of one station: from left to right its sources, its buffer and its servers.
import { drawJobs } from "./jobs.js";
import { opacityOfSource } from "./pen.js";

/** @import { Held } from "../../web.js" */
/** @import { Drawing } from "./flights.js" */
/** @import { Point } from "./geometry.js" */
/** @import { Pen, SceneLook } from "./pen.js" */

/**
 * The buffer reaches from `left` to `front`, and the servers from there to `right`. `middle` is the height of the flow.
 * @typedef {{ left: number, front: number, right: number, middle: number }} StationRoom
 */

const MOST_SOURCES = 24;
const MOST_SKETCHED_SOURCES = 3;
const MOST_SERVERS = 12;
const MOST_CELLS = 100;
/** In pixels. */
const LEAST_CELL_WIDTH = 5;
/** An unlimited queue is drawn with this many places, doubled as often as its length needs. */
const UNLIMITED_PLACES = 24;

/** @param {Pen} pen @param {Outline} outline @param {Scene | undefined} scene @returns {Drawing} */
export function drawOneStation(pen, outline, scene) {
  const { height, em } = pen.look;
  const room = roomOf(pen.look);
  const [station] = outline.stations;
  const held = scene?.stations[0];
  /** @type {Point} */
  const entry = [room.left, room.middle];
  const sourceOfStream = drawSources(pen, outline, scene, entry);
  if (!held?.jobs) drawBuffer(pen, station, held, room);
  const server = held?.jobs ? drawJobs(pen, held, room) : drawServers(pen, station, held, room);
  /** @type {Drawing["pathOf"]} */
  const pathOf = ({ kind, stream }) => {
    if (kind === "drop") return [entry, [room.left, height - em]];
    if (kind === "depart") return [server, [room.right, room.middle]];
    return [sourceOfStream.get(stream) ?? entry, entry];
  };
  return { pen, pathOf };
}

/** @param {SceneLook} look @returns {StationRoom} */
function roomOf({ width, height, em }) {
  const left = Math.max(0.24 * width, 9.5 * em);
  const serversWidth = Math.min(Math.max(0.22 * (width - left), 5.5 * em), 0.45 * (width - left));
  return { left, front: width - serversWidth, right: width, middle: height / 2 - 0.3 * em };
}

/**
 * Sources stand in one column with their names if each is a stream of its own and they fit. Otherwise they fill
 * columns from right to left.
 * @param {SceneLook} look
 * @param {Scene["sources"]} sources
 * @param {number} streamCount
 * @param {Point} entry
 */
function arrangeSources({ height, em }, sources, streamCount, [entryX, entryY]) {
  const count = sources.length;
  const usableHeight = height - 2.4 * em;
  const areDistinct = new Set(sources.map(([stream]) => stream)).size === count && count <= streamCount;
  const areNamed = areDistinct && count * 1.15 * em <= usableHeight;
  const rowsThatFit = Math.max(2, Math.floor(usableHeight / (1.4 * em)));
  const rows = areNamed ? count : Math.min(count, rowsThatFit, Math.max(4, Math.ceil(count / 4)));
  const pitch = Math.min(usableHeight / rows, 3.2 * em);
  const radius = Math.min(0.42 * pitch, areNamed ? 0.8 * em : 0.55 * em);
  /** @type {Point[]} */
  const centres = sources.map((_, index) => [
    entryX - 2.6 * em - Math.floor(index / rows) * 2.5 * radius,
    entryY + ((index % rows) - (rows - 1) / 2) * pitch,
  ]);
  return { areNamed, rows, radius, centres };
}

/**
 * Returns where each stream's packets start.
 * @param {Pen} pen
 * @param {Outline} outline
 * @param {Scene | undefined} scene
 * @param {Point} entry
 */
function drawSources(pen, { streams }, scene, entry) {
  const { height, em, ink, line, muted } = pen.look;
  /** @type {Scene["sources"]} */
  const all = scene?.sources ?? streams.map((_, stream) => [stream, 1]);
  const shown = all.slice(0, scene ? MOST_SOURCES : MOST_SKETCHED_SOURCES);
  const { areNamed, rows, radius, centres } = arrangeSources(pen.look, shown, streams.length, entry);
  for (const centre of centres.slice(0, rows)) pen.line(centre, entry, line);

  /** @type {Map<number, Point>} */
  const sourceOfStream = new Map();
  for (const [index, [stream, activity]] of shown.entries()) {
    const [x, y] = centres[index];
    pen.disc([x, y], radius, pen.color(stream), pen.color(stream), opacityOfSource(activity));
    if (areNamed) pen.text(streams[stream], [x - radius - 0.3 * em, y], "right", ink, x - radius - 0.4 * em);
    if (activity || !sourceOfStream.has(stream)) sourceOfStream.set(stream, [x, y]);
  }

  let caption = "";
  if (all.length > shown.length) caption = "and more";
  else if (!areNamed) caption = streams.length === 1 ? streams[0] : "Sources";
  const [entryX] = entry;
  const [, lastY = 0] = centres.at(-1) ?? [];
  pen.text(caption, [entryX - 2 * em, Math.min(height - 0.8 * em, lastY + 2 * em)], "right", muted);
  return sourceOfStream;
}

/**
 * @param {number} places Infinity for an unlimited queue.
 * @param {number | undefined} waiting Undefined in a sketch.
 */
export function captionOfBuffer(places, waiting) {
  if (!places) return "No waiting room";
  if (Number.isFinite(places)) return waiting === undefined ? `${places} places` : `${waiting} of ${places} waiting`;
  return waiting === undefined ? "Unlimited queue" : `${waiting} waiting`;
}

/**
 * How many places the drawn buffer stands for.
 * @param {number} places Infinity for an unlimited queue.
 * @param {number} waiting
 */
export function placesToShow(places, waiting) {
  if (Number.isFinite(places)) return Math.max(1, places);
  const doublings = Math.max(0, Math.ceil(Math.log2((waiting + 1) / UNLIMITED_PLACES)));
  return UNLIMITED_PLACES * 2 ** doublings;
}

/** @param {Pen} pen @param {Station} station @param {Held | undefined} held @param {StationRoom} room */
function drawBuffer(pen, { capacity, servers, threshold }, held, { left, front, middle }) {
  const { height, em, ink, line, muted, bad } = pen.look;
  const places = capacity === null ? Infinity : capacity - servers;
  const waiting = Math.max(0, (held?.present ?? 0) - servers);
  const placesShown = placesToShow(places, waiting);
  // In a long buffer one cell stands for several places.
  const cells = Math.min(placesShown, Math.floor((front - left) / LEAST_CELL_WIDTH), MOST_CELLS);
  const pitch = Math.min((front - left) / cells, 3 * em);
  const halfHeight = Math.min(0.2 * height, 2.2 * em);
  const top = middle - halfHeight;
  const bottom = middle + halfHeight;
  const back = places ? front - cells * pitch : front;

  pen.line([left, middle], [back, middle], line);
  if (places) {
    for (let cell = 0; cell < cells; cell++) {
      const place = (cell * placesShown) / cells;
      const stream = place < waiting ? (held?.packets[servers + Math.floor(place)] ?? 0) : undefined;
      const x = front - (cell + 0.92) * pitch;
      pen.bufferCell([x, middle - 0.86 * halfHeight], 0.84 * pitch, 1.72 * halfHeight, stream);
    }
    pen.line([back, top], [front, top], ink);
    pen.line([back, bottom], [front, bottom], ink);
    pen.line([front, top], [front, bottom], ink);
  }
  pen.text(captionOfBuffer(places, held && waiting), [(left + front) / 2, bottom + 0.9 * em], "center", muted);

  if (threshold !== null && threshold - 1 <= places) {
    const x = front - ((threshold - 1) / placesShown) * cells * pitch;
    pen.line([x, top - 0.3 * em], [x, bottom], bad);
    pen.text(`Threshold ${threshold}`, [x, top - 0.85 * em], "center", bad);
  }
}

/** @param {number} servers @param {Held | undefined} held */
function captionOfServers(servers, held) {
  if (held?.is_congested) return "Discarding";
  if (servers === 1) return "Server";
  return held ? `${Math.min(held.present, servers)} of ${servers} busy` : `${servers} servers`;
}

/**
 * Returns where departing packets start.
 * @param {Pen} pen
 * @param {Station} station
 * @param {Held | undefined} held
 * @param {StationRoom} room
 * @returns {Point}
 */
function drawServers(pen, { servers }, held, { front, right, middle }) {
  const { height, em, ink, line, muted, paper, bad } = pen.look;
  const shown = Math.min(servers, MOST_SERVERS);
  const rows = Math.min(shown, shown > 9 ? 4 : 3);
  const columns = Math.ceil(shown / rows);
  const pitch = Math.min((height - 2.4 * em) / rows, (right - front - 1.6 * em) / columns, 4 * em);
  const centre = front + 0.5 * em + (columns * pitch) / 2;
  const busy = Math.min(held?.present ?? 0, servers);
  const isCongested = held?.is_congested;

  /** @type {Point} */
  const exit = [right - 0.3 * em, middle];
  pen.arrow([[front, middle], exit], line);
  for (let disc = 0; disc < shown; disc++) {
    // With many servers one disc stands for several.
    const isBusy = (disc * servers) / shown < busy;
    const x = centre + (Math.floor(disc / rows) - (columns - 1) / 2) * pitch;
    const y = middle + ((disc % rows) - (rows - 1) / 2) * pitch;
    const inside = isBusy ? pen.color(held?.packets[disc] ?? 0) : paper;
    pen.disc([x, y], 0.43 * pitch, isCongested ? bad : ink, inside, isCongested ? 0.4 : 1);
  }
  const captionY = middle + (rows * pitch) / 2 + 0.7 * em;
  const maxWidth = 2 * (right - centre);
  pen.text(captionOfServers(servers, held), [centre, captionY], "center", isCongested ? bad : muted, maxWidth);
  return [centre, middle];
}

// A picture of one station: its sources, its buffer and its servers.
import { drawJobs } from "./jobs.js";

/** @typedef {import("./pen.js").Pen} Pen */
/** @typedef {import("./pen.js").Spot} Spot */
/** @typedef {import("../../web.js").Held} Held */

const MOST_SOURCES = 24;
const MOST_SERVERS = 12;

/** Draws it, and returns the way that the packet of an event takes. @param {Pen} pen @param {Outline} outline @param {Scene | undefined} scene */
export function drawQueue(pen, outline, scene) {
  const { width, height, em } = pen.look;
  const [left, middle] = [Math.max(0.24 * width, 9.5 * em), height / 2 - 0.3 * em];
  const front = width - Math.min(Math.max(0.22 * (width - left), 5.5 * em), 0.45 * (width - left));
  const [[station], held] = [outline.stations, scene?.stations[0]];
  const sources = drawSources(pen, outline, scene, [left, middle]);
  if (!held?.jobs) drawBuffer(pen, station, held, left, front, middle);
  const server = held?.jobs
    ? drawJobs(pen, held, { left, front, right: width, middle })
    : drawServers(pen, station, held, front, width, middle);
  /** @param {SceneEvent} event @returns {Spot[]} */
  const wayOf = ({ kind, stream }) => {
    if (kind === "drop")
      return [
        [left, middle],
        [left, height - em],
      ];
    return kind === "depart" ? [server, [width, middle]] : [sources.get(stream) ?? [left, middle], [left, middle]];
  };
  return { pen, wayOf };
}

/** Returns where each stream's packets start. @param {Pen} pen @param {Outline} outline @param {Scene | undefined} scene @param {Spot} entry */
function drawSources(pen, outline, scene, entry) {
  const { height, em, ink, line, muted } = pen.look;
  const all = scene?.sources ?? outline.streams.map((_, stream) => [stream, 1]);
  const shown = all.slice(0, scene ? MOST_SOURCES : 3);
  const room = height - 2.4 * em;
  const isNamed =
    shown.length * 1.15 * em <= room &&
    new Set(shown.map(([stream]) => stream)).size === shown.length &&
    shown.length <= outline.streams.length;
  const rows = isNamed
    ? shown.length
    : Math.min(shown.length, Math.max(2, Math.floor(room / (1.4 * em))), Math.max(4, Math.ceil(shown.length / 4)));
  const pitch = Math.min(room / rows, 3.2 * em);
  const radius = Math.min(0.42 * pitch, isNamed ? 0.8 * em : 0.55 * em);
  /** @type {Map<number, Spot>} */
  const spots = new Map();
  /** @type {Spot[]} */
  const places = shown.map((_, index) => [
    entry[0] - 2.6 * em - Math.floor(index / rows) * 2.5 * radius,
    entry[1] + ((index % rows) - (rows - 1) / 2) * pitch,
  ]);
  for (const place of places.slice(0, rows)) pen.line(place, entry, line);
  shown.forEach(([stream, activity], index) => {
    pen.disc(places[index], radius, pen.color(stream), pen.color(stream), activity && 0.2 + 0.8 * activity);
    if (isNamed)
      pen.text(
        outline.streams[stream],
        [places[index][0] - radius - 0.3 * em, places[index][1]],
        "right",
        ink,
        places[index][0] - radius - 0.4 * em,
      );
    if (activity || !spots.has(stream)) spots.set(stream, places[index]);
  });
  const caption =
    all.length > shown.length
      ? "and more"
      : isNamed
        ? ""
        : outline.streams.length === 1
          ? outline.streams[0]
          : "Sources";
  pen.text(
    caption,
    [entry[0] - 2 * em, Math.min(height - 0.8 * em, (places.at(-1)?.[1] ?? 0) + 2 * em)],
    "right",
    muted,
  );
  return spots;
}

/** @param {Pen} pen @param {Station} station @param {Held | undefined} held @param {number} left @param {number} right @param {number} middle */
function drawBuffer(pen, station, held, left, right, middle) {
  const { height, em, ink, line, muted, bad } = pen.look;
  const places = station.capacity === null ? Infinity : station.capacity - station.servers;
  const waiting = Math.max(0, (held?.present ?? 0) - station.servers);
  const most = Math.min(Math.floor((right - left) / 5), 100);
  // An unlimited queue is drawn on a scale that doubles when it must; a very long one shows several packets in a cell.
  const span = Math.max(
    1,
    Number.isFinite(places) ? places : 24 * 2 ** Math.max(0, Math.ceil(Math.log2((waiting + 1) / 24))),
  );
  const cells = Math.min(span, most);
  const [half, pitch] = [Math.min(0.2 * height, 2.2 * em), Math.min((right - left) / cells, 3 * em)];
  const start = places ? right - cells * pitch : right;
  pen.line([left, middle], [start, middle], line);
  for (let cell = 0; cell < cells && places; cell++) {
    const isTaken = (cell * span) / cells < waiting;
    pen.context.fillStyle = isTaken
      ? pen.color(held?.packets[station.servers + Math.floor((cell * span) / cells)] ?? 0)
      : line;
    pen.context.globalAlpha = isTaken ? 1 : 0.4;
    pen.context.fillRect(right - (cell + 0.92) * pitch, middle - 0.86 * half, 0.84 * pitch, 1.72 * half);
  }
  pen.context.globalAlpha = 1;
  for (const side of places ? [-half, half] : []) pen.line([start, middle + side], [right, middle + side], ink);
  if (places) pen.line([right, middle - half], [right, middle + half], ink);
  const size = !places ? "No waiting room" : Number.isFinite(places) ? `${places} places` : "Unlimited queue";
  const count = Number.isFinite(places) ? `${waiting} of ${places} waiting` : `${waiting} waiting`;
  pen.text(held && places ? count : size, [(left + right) / 2, middle + half + 0.9 * em], "center", muted);
  if (station.threshold !== null && station.threshold - 1 <= places) {
    const x = right - ((station.threshold - 1) / span) * cells * pitch;
    pen.line([x, middle - half - 0.3 * em], [x, middle + half], bad);
    pen.text(`Threshold ${station.threshold}`, [x, middle - half - 0.85 * em], "center", bad);
  }
}

/** Returns where served packets start. @param {Pen} pen @param {Station} station @param {Held | undefined} held @param {number} left @param {number} right @param {number} middle @returns {Spot} */
function drawServers(pen, { servers }, held, left, right, middle) {
  const { height, em, ink, line, muted, paper, bad } = pen.look;
  const shown = Math.min(servers, MOST_SERVERS);
  const [rows, busy] = [Math.min(shown, shown > 9 ? 4 : 3), Math.min(held?.present ?? 0, servers)];
  const columns = Math.ceil(shown / rows);
  const pitch = Math.min((height - 2.4 * em) / rows, (right - left - 1.6 * em) / columns, 4 * em);
  const centre = left + 0.5 * em + (columns * pitch) / 2;
  pen.arrow(
    [
      [left, middle],
      [right - 0.3 * em, middle],
    ],
    line,
  );
  for (let server = 0; server < shown; server++) {
    const isBusy = (server * servers) / shown < busy;
    /** @type {Spot} */
    const at = [
      centre + (Math.floor(server / rows) - (columns - 1) / 2) * pitch,
      middle + ((server % rows) - (rows - 1) / 2) * pitch,
    ];
    pen.disc(
      at,
      0.43 * pitch,
      held?.is_congested ? bad : ink,
      isBusy ? pen.color(held?.packets[server] ?? 0) : paper,
      held?.is_congested ? 0.4 : 1,
    );
  }
  const label = held?.is_congested
    ? "Discarding"
    : servers === 1
      ? "Server"
      : held
        ? `${busy} of ${servers} busy`
        : `${servers} servers`;
  pen.text(
    label,
    [centre, middle + (rows * pitch) / 2 + 0.7 * em],
    "center",
    held?.is_congested ? bad : muted,
    2 * (right - centre),
  );
  return [centre, middle];
}

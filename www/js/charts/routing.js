// The routing probabilities of a network's diagram: as labels that keep clear of each other, and in words.
import { pretty } from "../format.js";
import { along } from "./layout.js";

/** @typedef {import("./pen.js").Pen} Pen */
/** @typedef {import("./pen.js").Spot} Spot */
/** @typedef {Outline["links"][number]} Link */
/** @typedef {{ x: number, y: number, width: number, height: number }} Box Its place is that of its centre. */
/** One line of a label, with the class that it is for. @typedef {{ text: string, stream: number | null }} Row */

/** With more labels than this, nobody can tell which arrow each belongs to. */
const MOST_LABELS = 40;
/** With more classes than this on one arrow, its label gives their range. */
const MOST_ROWS = 3;
/** In pixels. Labels are smaller than the stations' names only as long as they stay this large. */
const SMALL_TEXT = 11;
/** The shares of a way's length at which its label may stand, the best first. */
const STOPS = [0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82];
/** The room of a class's coloured dot, in em. */
const DOT = 0.75;

/** @param {number} probability */
const written = (probability) => pretty(probability, 3);

/** @param {Link} link @returns {Row[]} */
function rowsOf({ routing = [] }) {
  if (routing.length <= MOST_ROWS)
    return routing.map(({ stream, probability }) => ({ stream, text: written(probability) }));
  const all = routing.map(({ probability }) => probability);
  const ends = new Set([Math.min(...all), Math.max(...all)].map(written));
  return [{ stream: null, text: [...ends].join("–") }];
}

/** Whether some probability is marked with its class's colour. @param {Outline} outline */
export const isRoutedByClass = ({ links }) => links.flatMap(rowsOf).some(({ stream }) => stream !== null);

/** Sentences to follow a picture's description, or nothing. @param {Outline} outline */
export function routingInWords({ links, stations, streams }) {
  const told = links.flatMap(({ from, to, routing }) => {
    if (!routing || from.kind !== "station") return [];
    const chances = routing.map(
      ({ stream, probability }) => written(probability) + (stream === null ? "" : ` for ${streams[stream]}`),
    );
    const end = to.kind === "station" ? stations[to.index].name : "the exit";
    return `${stations[from.index].name} to ${end} ${chances.join(", ")}`;
  });
  const rest = told.length > MOST_LABELS ? `; and ${told.length - MOST_LABELS} more` : "";
  return told.length ? `. Routing probabilities: ${told.slice(0, MOST_LABELS).join("; ")}${rest}` : "";
}

/** The area that two boxes share. @param {Box} one @param {Box} other */
const overlap = (one, other) =>
  Math.max(0, Math.min(one.width, other.width, (one.width + other.width) / 2 - Math.abs(one.x - other.x))) *
  Math.max(0, Math.min(one.height, other.height, (one.height + other.height) / 2 - Math.abs(one.y - other.y)));

/** @param {Spot[]} way @param {Box} box */
function crosses(way, box) {
  return way.slice(1).some(([x, y], index) => {
    const [fromX, fromY] = way[index];
    const across = x - fromX;
    const down = y - fromY;
    const span = { x: x - across / 2, y: y - down / 2, width: Math.abs(across) + 1, height: Math.abs(down) + 1 };
    const offLine = Math.abs(across * (box.y - y) - down * (box.x - x));
    return overlap(span, box) > 0 && offLine <= (Math.abs(across) * box.height + Math.abs(down) * box.width) / 2;
  });
}

/** Where a label may stand, the best first: on its arrow, or around the tip of one that leaves. @param {Link} link @param {Spot[]} way @param {number} width @param {number} height @returns {Spot[]} */
function spotsFor(link, way, width, height) {
  if (link.to.kind === "station") return STOPS.map((share) => along(way, share));
  const [x, y] = way[way.length - 1];
  const beside = 0.6 * width;
  const below = 0.65 * height;
  return [
    [x, y + below],
    [x + beside, y],
    [x + beside, y + below],
    [x - beside / 2, y + below],
    [x - beside, y + below],
    [x - beside, y],
    [x, y - below],
  ];
}

/** @param {Pen} pen @param {Row[]} rows @param {Box} box */
function drawLabel(pen, rows, { x, y, width, height }) {
  const { em, ink, paper } = pen.look;
  const left = x - width / 2;
  pen.context.fillStyle = paper;
  pen.context.fillRect(left, y - height / 2, width, height);
  rows.forEach(({ text, stream }, index) => {
    const middle = y + ((index + 0.5) / rows.length - 0.5) * height;
    if (stream !== null) pen.disc([left + 0.4 * em, middle], 0.22 * em, pen.color(stream), pen.color(stream));
    pen.text(text, [left + (0.1 + (stream === null ? 0 : DOT)) * em, middle], "left", ink);
  });
}

/** @param {Pen} large The pen of the stations. @param {{ link: Link, way: Spot[] }[]} arrows @param {import("./layout.js").Bay[]} bays */
export function drawRouting(large, arrows, bays) {
  const labelled = arrows.filter(({ link }) => link.routing);
  if (labelled.length > MOST_LABELS) return;
  const { em, width: right, height: bottom } = large.look;
  const pen = large.sized(Math.max(0.75 * em, Math.min(em, SMALL_TEXT)));
  const canvas = { x: right / 2, y: bottom / 2, width: right, height: bottom };
  /** Each station with its name above and its figure below, and then each label. @type {Box[]} */
  const taken = bays.map(({ entry, exit }) => ({
    x: (entry[0] + exit[0]) / 2,
    y: entry[1],
    width: exit[0] - entry[0],
    height: 3.9 * em,
  }));
  for (const { link, way } of labelled) {
    const rows = rowsOf(link);
    const widthOf = (/** @type {Row} */ { text, stream }) =>
      pen.context.measureText(text).width + (0.2 + (stream === null ? 0 : DOT)) * pen.look.em;
    const width = Math.max(...rows.map(widthOf));
    const height = 1.1 * pen.look.em * rows.length;
    // To hide a tenth of a label or a station is as bad as to stand on another arrow.
    const clutter = (/** @type {Box} */ box) => {
      const hidden = taken.reduce((sum, own) => sum + overlap(own, box), width * height - overlap(canvas, box));
      return (10 * hidden) / (width * height) + arrows.filter((own) => own.way !== way && crosses(own.way, box)).length;
    };
    const boxes = spotsFor(link, way, width, height).map(([x, y]) => ({ x, y, width, height }));
    const scores = boxes.map((box, rank) => clutter(box) + 0.01 * rank);
    const best = boxes[scores.indexOf(Math.min(...scores))];
    taken.push(best);
    drawLabel(pen, rows, best);
  }
  // Pens share their canvas's font, so this puts the stations' size back.
  large.sized(em);
}

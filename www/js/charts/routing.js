// The routing probabilities of a network's diagram: as labels that keep clear of each other, and in words.
// Labels are placed greedily. Each in turn takes the least cluttered of a few candidate positions.
import { pretty } from "../format.js";
import { crosses, overlap, pointAlong } from "./geometry.js";

/** @import { Box, Point } from "./geometry.js" */
/** @import { Bay } from "./network-layout.js" */
/** @import { Pen } from "./pen.js" */
/** @typedef {Outline["links"][number]} Link */
/** @typedef {{ link: Link, path: Point[] }} Arrow */
/** @typedef {{ text: string, stream: number | null }} Row One line of a label, with the class that it is for. */

/** With more labels than this, nobody can tell which arrow each belongs to. */
const MOST_LABELS = 40;
/** With more classes than this on one arrow, its label gives their range. */
const MOST_ROWS = 3;
/** In pixels. Labels are smaller than the stations' names only as long as they stay this large. */
const SMALL_TEXT = 11;
/** The fractions of an arrow's length at which its label may stand, the best first. */
const STOPS = [0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82];
/** The room of a class's coloured dot, in em. */
const DOT_WIDTH = 0.75;
/** The height of a station with its name above and its caption below, in em. */
const STATION_HEIGHT = 3.9;
/** To cover a tenth of a label's area is as bad as to stand on another arrow, which costs 1. */
const COST_OF_COVERING = 10;
/** This breaks ties in favour of the better candidate. */
const COST_OF_RANK = 0.01;

/** @param {number} probability */
const probabilityText = (probability) => pretty(probability, 3);

/** @param {Link} link @returns {Row[]} */
function rowsOf({ routing = [] }) {
  if (routing.length <= MOST_ROWS)
    return routing.map(({ stream, probability }) => ({ stream, text: probabilityText(probability) }));
  const probabilities = routing.map(({ probability }) => probability);
  const ends = new Set([Math.min(...probabilities), Math.max(...probabilities)].map(probabilityText));
  return [{ stream: null, text: [...ends].join("–") }];
}

/**
 * Whether some probability is marked with its class's colour.
 * @param {Outline} outline
 */
export const isRoutedByClass = ({ links }) => links.flatMap(rowsOf).some(({ stream }) => stream !== null);

/**
 * A sentence to follow a picture's description, or nothing if no link has a probability.
 * @param {Outline} outline
 */
export function routingInWords({ links, stations, streams }) {
  const phrases = links.flatMap(({ from, to, routing }) => {
    if (!routing || from.kind !== "station") return [];
    const probabilities = routing.map(
      ({ stream, probability }) => probabilityText(probability) + (stream === null ? "" : ` for ${streams[stream]}`),
    );
    const destination = to.kind === "station" ? stations[to.index].name : "the exit";
    return `${stations[from.index].name} to ${destination} ${probabilities.join(", ")}`;
  });
  if (!phrases.length) return "";
  const rest = phrases.length > MOST_LABELS ? `; and ${phrases.length - MOST_LABELS} more` : "";
  return `. Routing probabilities: ${phrases.slice(0, MOST_LABELS).join("; ")}${rest}`;
}

/**
 * Where a label may stand, the best first: on its arrow, or around the tip of an arrow that leaves the network.
 * @param {Arrow} arrow
 * @param {{ width: number, height: number }} size
 * @returns {Point[]}
 */
function candidatesFor({ link, path }, { width, height }) {
  if (link.to.kind === "station") return STOPS.map((fraction) => pointAlong(path, fraction));
  const [x, y] = path[path.length - 1];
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

/**
 * How bad a position is for a label. What sticks out of the picture counts as covered.
 * @param {Box} box
 * @param {Box} picture
 * @param {Box[]} taken
 * @param {Arrow[]} otherArrows
 */
function clutterOf(box, picture, taken, otherArrows) {
  const area = box.width * box.height;
  const outside = area - overlap(picture, box);
  const covered = taken.reduce((sum, other) => sum + overlap(other, box), outside);
  const crossings = otherArrows.filter(({ path }) => crosses(path, box)).length;
  return (COST_OF_COVERING * covered) / area + crossings;
}

/** @param {Row} row */
const dotWidthOf = ({ stream }) => (stream === null ? 0 : DOT_WIDTH);

/** @param {Pen} pen @param {Row[]} rows */
function sizeOfLabel({ context, look: { em } }, rows) {
  const widths = rows.map((row) => context.measureText(row.text).width + (0.2 + dotWidthOf(row)) * em);
  return { width: Math.max(...widths), height: 1.1 * em * rows.length };
}

/** @param {Pen} pen @param {Row[]} rows @param {Box} box */
function drawLabel(pen, rows, { x, y, width, height }) {
  const { em, ink, paper } = pen.look;
  const left = x - width / 2;
  pen.rectangle([left, y - height / 2], width, height, paper);
  for (const [index, row] of rows.entries()) {
    const middle = y + ((index + 0.5) / rows.length - 0.5) * height;
    if (row.stream !== null) {
      const color = pen.color(row.stream);
      pen.disc([left + 0.4 * em, middle], 0.22 * em, color, color);
    }
    pen.text(row.text, [left + (0.1 + dotWidthOf(row)) * em, middle], "left", ink);
  }
}

/** @param {Bay} bay @param {number} em @returns {Box} */
function boxOfStation({ entry: [left, y], exit: [right] }, em) {
  return { x: (left + right) / 2, y, width: right - left, height: STATION_HEIGHT * em };
}

/** @param {Pen} stationPen @param {Arrow[]} arrows @param {Bay[]} bays */
export function drawRouting(stationPen, arrows, bays) {
  const labelled = arrows.filter(({ link }) => link.routing);
  if (labelled.length > MOST_LABELS) return;
  const { em, width, height } = stationPen.look;
  const pen = stationPen.sized(Math.max(0.75 * em, Math.min(em, SMALL_TEXT)));
  const picture = { x: width / 2, y: height / 2, width, height };
  const taken = bays.map((bay) => boxOfStation(bay, em));
  for (const arrow of labelled) {
    const rows = rowsOf(arrow.link);
    const size = sizeOfLabel(pen, rows);
    const otherArrows = arrows.filter((other) => other !== arrow);
    const boxes = candidatesFor(arrow, size).map(([x, y]) => ({ x, y, ...size }));
    const costs = boxes.map((box, rank) => clutterOf(box, picture, taken, otherArrows) + COST_OF_RANK * rank);
    const best = boxes[costs.indexOf(Math.min(...costs))];
    taken.push(best);
    drawLabel(pen, rows, best);
  }
  // Pens share their canvas's font, so this puts the stations' size back.
  stationPen.sized(em);
}

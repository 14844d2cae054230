// Where the states of a small Markov chain stand in its transition diagram, and the arc that each transition takes.
import { distance } from "./geometry.js";

/** @import { Point } from "./geometry.js" */

/** The room of one state, in em. */
const CELL = { width: 5.2, height: 5 };
const MOST_IN_RING = 10;
const MOST_IN_LINE = 9;
/** The fractions of an arc at which its points stand. */
const ARC_STOPS = Array.from({ length: 41 }, (_, step) => step / 40);

/** @param {number[]} one @param {number[]} other */
const compareLexically = (one, other) => one.map((value, index) => value - other[index]).find(Boolean) ?? 0;

/**
 * The rank of each key among the distinct keys.
 * @param {number[][]} keys
 */
function ranksOf(keys) {
  const distinct = [...new Set(keys.toSorted(compareLexically).map(String))];
  return keys.map((key) => distinct.indexOf(String(key)));
}

/**
 * The first variable runs to the right, and the others upwards.
 * @param {ChainView["states"]} states
 * @returns {Point[]}
 */
function gridCells(states) {
  const columns = ranksOf(states.map(({ values }) => values.slice(0, 1)));
  const rows = ranksOf(states.map(({ values }) => values.slice(1)));
  return states.map((_, state) => [columns[state], -rows[state]]);
}

/** @param {number} count @returns {Point[]} */
function ringCells(count) {
  const radius = 0.8 / Math.sin(Math.PI / count);
  const turn = (2 * Math.PI) / count;
  return Array.from({ length: count }, (_, state) => [
    1.2 * radius * Math.sin(state * turn),
    -1.1 * radius * Math.cos(state * turn),
  ]);
}

/**
 * One line, or rows that turn back at each end so that neighbouring states stay together.
 * @param {number} count
 * @param {number} aspect
 * @returns {Point[]}
 */
function snakeCells(count, aspect) {
  const isOneLine = count <= MOST_IN_LINE && aspect > 1.3;
  const rows = isOneLine ? 1 : Math.max(1, Math.round(Math.sqrt(count / aspect)));
  const columns = Math.ceil(count / rows);
  return Array.from({ length: count }, (_, state) => {
    const row = Math.floor(state / columns);
    const place = state % columns;
    return [row % 2 ? columns - 1 - place : place, row];
  });
}

/**
 * Each state's position in cells. Several variables give a grid, a birth-death chain a line, and a small chain that
 * skips states a ring.
 * @param {ChainView} chain
 * @param {number} aspect The picture's width over its height.
 */
export function cellsOf({ states, moves, variables }, aspect) {
  if (variables.length > 1) return gridCells(states);
  const skipsStates = moves.some(([from, to]) => Math.abs(from - to) > 1);
  return skipsStates && states.length <= MOST_IN_RING ? ringCells(states.length) : snakeCells(states.length, aspect);
}

/** @param {number[]} positions In cells. */
function extentOf(positions) {
  const first = Math.min(...positions);
  return { first, cells: Math.max(...positions) - first + 1 };
}

/** @param {Point} centre @param {number} radius @returns {Point[]} */
function selfLoop([x, y], radius) {
  const angles = ARC_STOPS.map((stop) => Math.PI * (0.8 + 1.4 * stop));
  return angles.map((angle) => [
    x + 0.5 * radius * Math.cos(angle),
    y - 1.25 * radius + 0.5 * radius * Math.sin(angle),
  ]);
}

/**
 * A parabola between the edges of two states.
 * @param {Point} from
 * @param {Point} to
 * @param {number} radius The states'.
 * @param {number} bulge How far its middle lies to the left of the straight line.
 */
function arc(from, to, radius, bulge) {
  const [fromX, fromY] = from;
  const [toX, toY] = to;
  const dx = toX - fromX;
  const dy = toY - fromY;
  const length = distance(from, to);
  /** @type {Point[]} */
  const points = ARC_STOPS.map((stop) => {
    const offset = 4 * stop * (1 - stop) * bulge;
    return [fromX + stop * dx + (offset * dy) / length, fromY + stop * dy - (offset * dx) / length];
  });
  return points.filter((point) => Math.min(distance(point, from), distance(point, to)) > 1.05 * radius);
}

/**
 * A path for each transition. It bends to keep clear of the reverse transition and of the states that it passes.
 * @param {ChainView["moves"]} moves
 * @param {Point[]} centres
 * @param {number} radius
 */
function pathsOf(moves, centres, radius) {
  return moves.map(([from, to]) => {
    const length = distance(centres[from], centres[to]);
    if (!length) return selfLoop(centres[from], radius);
    const straight = arc(centres[from], centres[to], radius, 0);
    const hasReverse = moves.some(([otherFrom, otherTo]) => otherFrom === to && otherTo === from);
    const isOnState = (/** @type {Point} */ point) => centres.some((centre) => distance(centre, point) < radius);
    if (!hasReverse && !straight.some(isOnState)) return straight;
    return arc(centres[from], centres[to], radius, Math.min(0.15 * length, 2.2 * radius));
  });
}

/**
 * Fits the diagram into a picture, and centres it there.
 * @param {ChainView} chain
 * @param {{ width: number, height: number, em: number }} picture
 */
export function arrangeStates(chain, { width, height, em: usualEm }) {
  const cells = cellsOf(chain, width / height);
  const across = extentOf(cells.map(([x]) => x));
  const down = extentOf(cells.map(([, y]) => y));
  // The outer states need no room for transitions on their outer sides.
  const columns = across.cells - 0.3;
  const em = Math.min(1.3 * usualEm, width / (CELL.width * columns), height / (CELL.height * down.cells));
  const cellWidth = Math.min(width / columns, 1.7 * CELL.width * em);
  const cellHeight = Math.min(height / down.cells, 1.3 * CELL.height * em);
  /** @type {Point[]} */
  const centres = cells.map(([x, y]) => [
    width / 2 + (x - across.first - (across.cells - 1) / 2) * cellWidth,
    height / 2 + (y - down.first - (down.cells - 1) / 2) * cellHeight,
  ]);
  const radius = 1.3 * em;
  return { em, radius, centres, paths: pathsOf(chain.moves, centres, radius) };
}

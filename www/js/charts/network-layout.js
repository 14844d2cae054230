// Where the stations of a path or a network stand, and the path that each link takes between them.
// It is a simple layered drawing: a breadth-first search from the stations with outside arrivals gives each its column.

/** @import { Point } from "./geometry.js" */
/** @typedef {{ entry: Point, server: Point, exit: Point }} Bay Where packets come in, are served and leave. */
/** @typedef {{ width: number, height: number, em: number }} Room The picture's size, and the largest size of text. */
/** @typedef {{ columns: number, rows: number, cells: { column: number, row: number }[] }} StationGrid */

/** The room of one station, in em. */
const CELL = { width: 9.5, height: 5.4 };
/** How far above or below a station's middle a link passes, in em. That clears its name and its caption. */
const CLEARANCE = { above: 2.35, below: 2.6 };
/** Where a station's first, second and further outside streams start, in em from its entry. */
const SOURCE_OFFSETS = [
  { dx: -2, dy: 0 },
  { dx: -1.4, dy: -1.5 },
  { dx: -1.4, dy: 1.5 },
];
/** Layers show the flow better than wrapped rows, so they are kept down to this fraction of the rows' size. */
const LEAST_LAYERED_SIZE = { branching: 0.5, tandem: 0.8 };

/** @param {Outline["links"]} links @param {number} station */
const successorsOf = (links, station) =>
  links.flatMap(({ from, to }) =>
    from.kind === "station" && from.index === station && to.kind === "station" ? to.index : [],
  );

/**
 * Each station's distance in links from where the search started, in the order in which it was reached.
 * A closed network has no outside arrivals, so there the search starts from the first station.
 * @param {Outline} outline
 */
function depthsOf({ stations, links }) {
  /** @type {Map<number, number>} */
  const depths = new Map();
  const entered = links.flatMap(({ from, to }) => (from.kind === "stream" && to.kind === "station" ? to.index : []));
  for (const root of [...entered, ...stations.keys()]) {
    if (depths.has(root)) continue;
    depths.set(root, 0);
    const frontier = [root];
    for (const station of frontier) {
      for (const next of successorsOf(links, station)) {
        if (depths.has(next)) continue;
        depths.set(next, (depths.get(station) ?? 0) + 1);
        frontier.push(next);
      }
    }
  }
  return depths;
}

/**
 * A column for each depth, with short columns centred. `order` lists the stations column by column.
 * @param {Outline} outline
 * @returns {StationGrid & { order: number[] }}
 */
function layeredGrid(outline) {
  const depths = depthsOf(outline);
  const layers = Array.from({ length: Math.max(...depths.values()) + 1 }, (_, depth) =>
    [...depths.keys()].filter((station) => depths.get(station) === depth),
  );
  const rows = Math.max(...layers.map(({ length }) => length));
  const cells = outline.stations.map((_, station) => {
    const column = depths.get(station) ?? 0;
    const layer = layers[column];
    return { column, row: layer.indexOf(station) + (rows - layer.length) / 2 };
  });
  return { cells, columns: layers.length, rows, order: layers.flat() };
}

/**
 * The size of text at which a grid just fits.
 * @param {{ columns: number, rows: number }} grid
 * @param {Room} room
 */
const emThatFits = ({ columns, rows }, { width, height, em }) =>
  Math.min(em, width / (CELL.width * columns + 2), height / (CELL.height * rows));

/**
 * Rows that wrap like text, of the length that lets the stations be largest.
 * @param {number[]} order
 * @param {Room} room
 * @returns {StationGrid}
 */
function wrappedGrid(order, room) {
  const shapes = order.map((_, index) => ({ columns: index + 1, rows: Math.ceil(order.length / (index + 1)) }));
  const { columns, rows } = shapes.reduce((best, shape) =>
    emThatFits(shape, room) > emThatFits(best, room) ? shape : best,
  );
  const cells = order.map((_, station) => {
    const place = order.indexOf(station);
    return { column: place % columns, row: Math.floor(place / columns) };
  });
  return { columns, rows, cells };
}

/** @param {StationGrid} grid @param {Room} room @param {number} em @returns {Bay[]} */
function baysOf({ columns, rows, cells }, { width, height }, em) {
  const cellWidth = (width - 2 * em) / columns;
  const cellHeight = height / rows;
  const margin = Math.max(1.6 * em, (cellWidth - 14 * em) / 2);
  return cells.map(({ column, row }) => {
    const left = em + column * cellWidth;
    const right = left + cellWidth - margin;
    const y = (row + 0.46) * cellHeight;
    return { entry: [left + margin, y], server: [right - em, y], exit: [right, y] };
  });
}

export class NetworkLayout {
  #links;
  #cells;
  #isLayered;

  /** @param {Outline} outline @param {Room} room */
  constructor(outline, room) {
    const layered = layeredGrid(outline);
    const wrapped = wrappedGrid(layered.order, room);
    const leastSize = layered.rows > 1 ? LEAST_LAYERED_SIZE.branching : LEAST_LAYERED_SIZE.tandem;
    this.#isLayered = emThatFits(layered, room) >= leastSize * emThatFits(wrapped, room);
    const grid = this.#isLayered ? layered : wrapped;
    this.#links = outline.links;
    this.#cells = grid.cells;
    /** The size of the stations' text. */
    this.em = emThatFits(grid, room);
    /** One for each station. */
    this.bays = baysOf(grid, room, this.em);
  }

  /**
   * The path from one station to another. It is straight into the next column, and otherwise makes a detour.
   * @param {number} from
   * @param {number} to
   * @returns {Point[]}
   */
  between(from, to) {
    const { exit } = this.bays[from];
    const { entry } = this.bays[to];
    if (this.#cells[to].column === this.#cells[from].column + 1) return [exit, entry];
    const [exitX, exitY] = exit;
    const [entryX, entryY] = entry;
    const outX = exitX + 0.7 * this.em;
    const backX = entryX - 1.1 * this.em;
    const detourY = this.#heightOfDetour(from, to);
    return [exit, [outX, exitY], [outX, detourY], [backX, detourY], [backX, entryY], entry];
  }

  /**
   * The path from an outside stream to a station. Links from other stations take the straight way in.
   * @param {number} station
   * @param {number} stream
   * @returns {Point[]}
   */
  into(station, stream) {
    const inbound = this.#links.filter(({ to }) => to.kind === "station" && to.index === station);
    const streams = inbound.flatMap(({ from }) => (from.kind === "stream" ? from.index : []));
    const isFedByStation = inbound.some(({ from }) => from.kind === "station");
    const rank = Math.max(streams.indexOf(stream), 0) + Number(isFedByStation);
    const { dx, dy } = SOURCE_OFFSETS[Math.min(rank, SOURCE_OFFSETS.length - 1)];
    const { entry } = this.bays[station];
    const [x, y] = entry;
    return [[x + dx * this.em, y + dy * this.em], entry];
  }

  /**
   * The path from a station out of the network. It slants where a link to another station also starts there.
   * @param {number} station
   * @returns {Point[]}
   */
  outOf(station) {
    const { exit } = this.bays[station];
    const [x, y] = exit;
    const hasSuccessor = successorsOf(this.#links, station).length > 0;
    return [exit, hasSuccessor ? [x + 1.7 * this.em, y + 1.4 * this.em] : [x + 2 * this.em, y]];
  }

  /** @param {number} station */
  #heightOf(station) {
    const [, y] = this.bays[station].exit;
    return y;
  }

  /**
   * A detour runs around the stations that it passes, clear of their labels.
   * @param {number} from
   * @param {number} to
   */
  #heightOfDetour(from, to) {
    const above = CLEARANCE.above * this.em;
    const below = CLEARANCE.below * this.em;
    const fromY = this.#heightOf(from);
    if (!this.#isLayered) return fromY + below;

    const fromColumn = this.#cells[from].column;
    const toColumn = this.#cells[to].column;
    // Within a column each link runs beside its own station, so that its probability stands on it alone.
    if (from !== to && fromColumn === toColumn) return this.#heightOf(to) > fromY ? fromY + below : fromY - above;

    const first = Math.min(fromColumn, toColumn);
    const last = Math.max(fromColumn, toColumn);
    const between = this.#cells.flatMap(({ column }, station) => (column >= first && column <= last ? station : []));
    const passed = from === to ? [fromY] : between.map((station) => this.#heightOf(station));
    // Links into neighbouring columns take opposite margins, so that they do not read as one.
    return toColumn % 2 ? Math.min(...passed) - above : Math.max(...passed) + below;
  }
}

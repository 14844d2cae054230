// Where the stations of a path or a network stand, and the way that each link takes between them.

/** @typedef {import("./pen.js").Spot} Spot */
/** Where a station's packets come in, are served and leave. @typedef {{ entry: Spot, server: Spot, exit: Spot }} Bay */

/** The room of one station, in em. */
const CELL = { width: 9.5, height: 5.4 };

/** The spot that lies `share` of the way along. @param {Spot[]} way @param {number} share @returns {Spot} */
export function along(way, share) {
  const lengths = way.slice(1).map(([x, y], index) => Math.hypot(x - way[index][0], y - way[index][1]));
  let left = share * lengths.reduce((sum, length) => sum + length, 0);
  for (const [index, length] of lengths.entries()) {
    const [[x, y], to] = [way[index], way[index + 1]];
    if (left < length) return [x + (left / length) * (to[0] - x), y + (left / length) * (to[1] - y)];
    left -= length;
  }
  return way[way.length - 1];
}

/** Each station's column and row: by its distance from the first that is entered, in the order in which links reach it. @param {Outline} outline */
function layered({ stations, links }) {
  /** @type {Map<number, number>} */
  const depths = new Map();
  const entered = links.flatMap(({ from, to }) => (from.kind === "stream" && to.kind === "station" ? to.index : []));
  for (const root of [...entered, ...stations.keys()]) {
    const open = depths.has(root) ? [] : [root];
    if (open.length) depths.set(root, 0);
    for (const station of open)
      for (const { from, to } of links) {
        if (from.kind !== "station" || from.index !== station || to.kind !== "station" || depths.has(to.index))
          continue;
        depths.set(to.index, (depths.get(station) ?? 0) + 1);
        open.push(to.index);
      }
  }
  const columns = Array.from({ length: Math.max(...depths.values()) + 1 }, (_, depth) =>
    [...depths.keys()].filter((station) => depths.get(station) === depth),
  );
  const rows = Math.max(...columns.map(({ length }) => length));
  const cells = stations.map((_, station) => {
    const column = depths.get(station) ?? 0;
    return [column, columns[column].indexOf(station) + (rows - columns[column].length) / 2];
  });
  return { cells, columns: columns.length, rows, order: columns.flat() };
}

/**
 * Stations stand in columns by their distance from the first, unless rows that wrap like text make them much larger.
 * @param {Outline} outline @param {{ width: number, height: number, em: number }} look
 */
export function arrange(outline, { width, height, em: largest }) {
  const emOf = (/** @type {{ columns: number, rows: number }} */ { columns, rows }) =>
    Math.min(largest, width / (CELL.width * columns + 2), height / (CELL.height * rows));
  const layers = layered(outline);
  const wrapped = layers.order.map((_, index) => ({
    columns: index + 1,
    rows: Math.ceil(layers.order.length / (index + 1)),
  }));
  const best = wrapped.reduce((best, own) => (emOf(own) > emOf(best) ? own : best));
  const placeInRows = (/** @type {unknown} */ _, /** @type {number} */ station) => {
    const place = layers.order.indexOf(station);
    return [place % best.columns, Math.floor(place / best.columns)];
  };
  const isLayered = emOf(layers) >= (layers.rows > 1 ? 0.5 : 0.8) * emOf(best);
  const grid = isLayered ? layers : { ...best, cells: outline.stations.map(placeInRows) };
  const em = emOf(grid);
  const [across, down] = [(width - 2 * em) / grid.columns, height / grid.rows];
  const gap = Math.max(1.6 * em, (across - 14 * em) / 2);
  /** @type {Bay[]} */
  const bays = grid.cells.map(([column, row]) => {
    const [left, y] = [em + column * across, (row + 0.46) * down];
    return { entry: [left + gap, y], server: [left + across - gap - em, y], exit: [left + across - gap, y] };
  });

  /** @param {number} from @param {number} to @returns {Spot[]} */
  const between = (from, to) => {
    const [{ exit }, { entry }] = [bays[from], bays[to]];
    if (grid.cells[to][0] === grid.cells[from][0] + 1) return [exit, entry];
    // Any other link runs in the margin around the stations that it passes, clear of all labels.
    const [out, back] = [exit[0] + 0.7 * em, entry[0] - 1.1 * em];
    const ends = [from, to].map((station) => grid.cells[station][0]);
    const isPassed = (/** @type {number} */ column) => column >= Math.min(...ends) && column <= Math.max(...ends);
    const passed = bays
      .filter((_, own) => own === from || (isLayered && from !== to && isPassed(grid.cells[own][0])))
      .map(({ exit }) => exit[1]);
    // Links into neighbouring columns take opposite margins, so that they do not read as one.
    const margin = isLayered && ends[1] % 2 ? Math.min(...passed) - 2.35 * em : Math.max(...passed) + 2.6 * em;
    // Within a column each link has a lane beside its own station, so that its probability stands on it alone.
    const isWithinColumn = isLayered && from !== to && ends[0] === ends[1];
    const lane = isWithinColumn ? exit[1] + (entry[1] > exit[1] ? 2.6 : -2.35) * em : margin;
    return [exit, [out, exit[1]], [out, lane], [back, lane], [back, entry[1]], entry];
  };
  /** @param {number} station @param {number} stream @returns {Spot[]} */
  const into = (station, stream) => {
    const { entry } = bays[station];
    const streams = outline.links.flatMap(({ from, to }) =>
      from.kind === "stream" && to.kind === "station" && to.index === station ? from.index : [],
    );
    const isReached = outline.links.some(
      ({ from, to }) => from.kind === "station" && to.kind === "station" && to.index === station,
    );
    const turn = Math.min(Math.max(streams.indexOf(stream), 0) + Number(isReached), 2);
    const [x, y] = [
      [-2, 0],
      [-1.4, -1.5],
      [-1.4, 1.5],
    ][turn];
    return [[entry[0] + x * em, entry[1] + y * em], entry];
  };
  /** @param {number} station @returns {Spot[]} */
  const outOf = (station) => {
    const { exit } = bays[station];
    const goesOn = outline.links.some(
      ({ from, to }) => from.kind === "station" && from.index === station && to.kind === "station",
    );
    return [exit, goesOn ? [exit[0] + 1.7 * em, exit[1] + 1.4 * em] : [exit[0] + 2 * em, exit[1]]];
  };
  return { em, bays, between, into, outOf };
}

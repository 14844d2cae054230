// Where the entries of a distribution stand on the x axis. A chain's states keep their own values or names.

/** @typedef {{ report: Result, outline?: Outline }} Drawn */

/** What each entry of one result stands for, as a value or a name. @param {Plot} plot @param {Drawn} drawn @returns {{ from: number, states: (number | string)[] }} */
function statesOf(plot, { report, outline }) {
  // A pin may have another range or other names than the scenario on show.
  const own = outline?.own.plots.find(({ title }) => title === plot.title) ?? plot;
  if (plot.kind !== "states") return { from: own.x_from, states: own.x_names };
  const states = report.chain?.states ?? [];
  const areNumbers = states.every(({ name, values }) => values.length === 1 && Number(name) === values[0]);
  return { from: 0, states: states.map(({ name, values }) => (areNumbers ? values[0] : name)) };
}

/**
 * Named states stand at 1, 2, 3 and so on, and those of several results are matched by name.
 * @param {Plot} plot @param {Drawn[]} results
 * @returns {{ names: string[], placeOf: (result: number, entry: number) => number }}
 */
export function stateAxis(plot, results) {
  const each = results.map((drawn) => statesOf(plot, drawn));
  /** @type {(result: number, entry: number) => number | string} */
  const stateAt = (result, entry) => each[result].states[entry] ?? each[result].from + entry;
  const isNamed = each.some(({ states }) => states.some((state) => typeof state === "string"));
  if (!isNamed) return { names: [], placeOf: (result, entry) => Number(stateAt(result, entry)) };
  const namesOf = (/** @type {Drawn} */ { report }, /** @type {number} */ result) => {
    const { states } = each[result];
    const entries = states.length ? states : (report.distributions[plot.curves[0][0]] ?? []);
    return entries.map((_, entry) => String(stateAt(result, entry)));
  };
  const names = [...new Set(results.flatMap(namesOf))];
  const places = new Map(names.map((name, index) => [name, index + 1]));
  return { names, placeOf: (result, entry) => places.get(String(stateAt(result, entry))) ?? 0 };
}

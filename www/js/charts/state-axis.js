// Where the entries of a distribution stand on the x axis. A chain's states keep their own values or names.

/** @typedef {{ report: Result, outline?: Outline }} Drawn */
/** @typedef {{ from: number, states: (number | string)[] }} Support Entry i is `states[i]`, or else `from + i`. */

/** @param {Plot} plot @param {Drawn} drawn @returns {Support} */
function supportOf(plot, { report, outline }) {
  if (plot.kind !== "states") {
    // A pin may have another range or other names than the scenario on show.
    const { x_from, x_names } = outline?.own.plots.find(({ title }) => title === plot.title) ?? plot;
    return { from: x_from, states: x_names };
  }
  const states = report.chain?.states ?? [];
  const areNumbers = states.every(({ name, values }) => values.length === 1 && Number(name) === values[0]);
  return { from: 0, states: states.map(({ name, values }) => (areNumbers ? values[0] : name)) };
}

/** @param {Support} support @param {number} entry */
const stateAt = ({ states, from }, entry) => states[entry] ?? from + entry;

/**
 * Numbered states stand at their values. Named states stand at 1, 2, 3 and so on, and those of several results are
 * matched by name.
 * @param {Plot} plot
 * @param {Drawn[]} results
 * @returns {{ names: string[], placeOf: (result: number, entry: number) => number }}
 */
export function stateAxis(plot, results) {
  const supports = results.map((drawn) => supportOf(plot, drawn));
  const isNamed = supports.some(({ states }) => states.some((state) => typeof state === "string"));
  if (!isNamed) return { names: [], placeOf: (result, entry) => Number(stateAt(supports[result], entry)) };

  const [[firstCurve]] = plot.curves;
  const namesOfEach = supports.map((support, result) => {
    const entries = support.states.length ? support.states : (results[result].report.distributions[firstCurve] ?? []);
    return entries.map((_, entry) => String(stateAt(support, entry)));
  });
  const names = [...new Set(namesOfEach.flat())];
  const places = new Map(names.map((name, index) => [name, index + 1]));
  return { names, placeOf: (result, entry) => places.get(String(stateAt(supports[result], entry))) ?? 0 };
}

// Look-ups in a model's description, which is all that the page knows about the model.

/** @param {Model} model @param {string} name */
export const measureNamed = (model, name) => model.measures.find((measure) => measure.name === name);

/**
 * The measures with these names, in the order of the names. Unknown names are passed over.
 * @param {Measure[]} measures
 * @param {string[]} names
 */
export const measuresNamed = (measures, names) =>
  names.flatMap((name) => measures.filter((measure) => measure.name === name));

/**
 * The name and the label of each of a model's methods of solving. It is empty if there is no choice.
 * @param {Model} model
 */
export function methodsOf(model) {
  const field = model.fields.find(({ key }) => key === "method");
  return field?.kind === "choice" ? field.options : [];
}

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => string} keyOf
 */
function firstOfEach(items, keyOf) {
  /** @type {Map<string, T>} */
  const firsts = new Map();
  for (const item of items) if (!firsts.has(keyOf(item))) firsts.set(keyOf(item), item);
  return [...firsts.values()];
}

/**
 * Adds to a model the measures and plots that only some scenarios have, such as those of a third source.
 * @param {Model} model
 * @param {Outline[]} outlines Where they disagree, the first counts.
 * @returns {Model}
 */
export function withScenarioResults(model, outlines) {
  const additions = outlines.map((outline) => outline.own);
  const measures = additions.flatMap((added) => added.measures);
  const plots = additions.flatMap((added) => added.plots);
  if (!measures.length && !plots.length) return model;
  const [{ parameters, time, occupancy }] = additions;
  return {
    ...model,
    fields: model.fields.map((field) => (field.kind === "parameters" ? { ...field, ranges: parameters } : field)),
    time: time ?? model.time,
    occupancy: occupancy ?? model.occupancy,
    measures: [...model.measures, ...firstOfEach(measures, ({ name }) => name)],
    plots: [...model.plots, ...firstOfEach(plots, ({ title }) => title)],
  };
}

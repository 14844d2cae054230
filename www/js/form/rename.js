// Renames a variable, a parameter, an event, a measure or a state, in every expression and setting that uses it.
import { isObject } from "../view.js";
import { chosenFields } from "./schema.js";

/** @typedef {Map<string, string>} Renames Each old name with its new one. */

const NAME = /^[\p{L}_][\p{L}\p{N}_]*$/u;
const INTEGER = /^[-−]?\d+$/;
/** A quoted name, a number or a word. Numbers are matched so that the e of 1e-3 is never taken for a name. */
const TOKEN = /"[^"]*"|'[^']*'|“[^”]*”|[\d.]+(?:e[-+]?\d+)?|[\p{L}_](?:(?![¹²³])[\p{L}\p{N}_])*/giu;
const COMPARISON = "(?:[<>=!]=|<>|[<>=≤≥≠])";

/** @param {string} name */
export const isName = (name) => NAME.test(name) && !/^(and|or|not)$/i.test(name);

/** A name as an expression writes it: in quotes, unless it is a single word. @param {string} name */
function written(name) {
  if (isName(name)) return name;
  return name.includes('"') ? `'${name}'` : `"${name}"`;
}

/**
 * A word before a parenthesis is a function, which keeps its name.
 * @param {string} text
 * @param {Renames} renames
 */
const renamedText = (text, renames) =>
  text.replace(TOKEN, (token, offset) => {
    const isQuoted = /^["'“]/.test(token);
    const isCall = /^\s*\(/.test(text.slice(offset + token.length));
    if (!isQuoted && (isCall || !isName(token))) return token;
    const name = isQuoted ? token.slice(1, -1) : token;
    const renamed = name && renames.get(name);
    return renamed ? written(renamed) : token;
  });

/**
 * `object` with `change` applied to the value of each of its fields, within lists too.
 * @param {Field[]} fields
 * @param {Json} object
 * @param {(field: Field, value: Json) => Json} change
 * @returns {Json}
 */
function mapFields(fields, object, change) {
  if (!isObject(object)) return object;
  let result = object;
  for (const field of fields) {
    if (field.kind === "one_of") {
      result = mapFields(chosenFields(field, result), result, change);
    } else if (Object.hasOwn(result, field.key)) {
      const value = result[field.key];
      const isList = field.kind === "list" && Array.isArray(value);
      const changed = isList ? value.map((item) => mapFields(field.fields, item, change)) : change(field, value);
      result = { ...result, [field.key]: changed };
    }
  }
  return result;
}

/**
 * Renames parameters and results outside the scenario: in the sweep, the sizing question, the typed units and the text.
 * @param {View} view
 * @param {Renames} renames
 * @returns {View}
 */
function withSettingsRenamed(view, renames) {
  const renamed = (/** @type {string} */ key) =>
    key.replace(/^(\/parameters\/)?([^/]+)$/, (_, prefix = "", name) => prefix + (renames.get(name) ?? name));
  /** @type {<T extends Grid>(grid: T) => T} */
  const inGrid = (grid) => ({ ...grid, field: renamed(grid.field) });
  /** @type {(text: string | undefined) => string | undefined} */
  const inWords = (text) => text?.replace(/\{([^{}\s]+)\}/g, (_, key) => `{${renamed(key)}}`);
  const { sweep, size, typed_in } = view;
  return {
    ...view,
    sweep: sweep && { ...sweep, x: inGrid(sweep.x), by: sweep.by && inGrid(sweep.by), measure: renamed(sweep.measure) },
    size: size && { ...size, vary: renamed(size.vary), measure: renamed(size.measure) },
    typed_in: typed_in && Object.fromEntries(Object.entries(typed_in).map(([key, unit]) => [renamed(key), unit])),
    plot: view.plot && renamed(view.plot),
    headlines: view.headlines?.map(renamed),
    sliders: view.sliders?.map(renamed),
    name: inWords(view.name),
    note: inWords(view.note),
  };
}

/**
 * Every name that a scenario defines.
 * @param {Model} model
 * @param {Json} scenario
 */
export function namesIn(model, scenario) {
  /** @type {string[]} */
  const names = [];
  mapFields(model.fields, scenario, ({ kind }, value) => {
    if (kind === "text") names.push(value);
    if (kind === "parameters") names.push(...Object.keys(value ?? {}));
    if (kind === "names") names.push(...[value].flat());
    return value;
  });
  return names;
}

/**
 * Renames every use of the names. The `name` of a variable, an event or a measure is left to its own box.
 * @param {Model} model
 * @param {View} view
 * @param {Renames} renames
 * @returns {View}
 */
export function withRenames(model, view, renames) {
  const inExpression = (/** @type {Json} */ value) => (typeof value === "string" ? renamedText(value, renames) : value);
  const inName = (/** @type {string} */ name) => renames.get(name) ?? name;
  const scenario = mapFields(model.fields, view.scenario, ({ kind }, value) => {
    if (kind === "expression") return inExpression(value);
    if (kind === "names" && Array.isArray(value)) return value.map(inName);
    if (!["parameters", "assignments"].includes(kind) || !isObject(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([name, entry]) => [inName(name), inExpression(entry)]));
  });
  return withSettingsRenamed({ ...view, scenario }, renames);
}

/** Matches an integer that is compared with `variable`, on either side of it. @param {string} variable */
function comparedIntegers(variable) {
  const integer = String.raw`(?<![\p{L}\d_.])-?\d+(?![\d.e])`;
  const word = String.raw`(?<![\p{L}\d_])${variable}(?![\p{L}\d_])`;
  const comparison = String.raw`\s*${COMPARISON}\s*`;
  return new RegExp(`(?<=${word}${comparison})${integer}|${integer}(?=${comparison}${word})`, "gu");
}

/**
 * Renames the states in an expression, whether they are written as names or as numbers that are compared with the
 * state.
 * @param {string} text
 * @param {string} variable The variable that holds the state.
 * @param {Renames} renames
 * @param {Renames} numberRenames
 */
function renamedStates(text, variable, renames, numberRenames) {
  // A new name may also be an old one. So each number's new name is set aside, behind private-use characters, while
  // the names are replaced.
  /** @type {string[]} */
  const setAside = [];
  const masked = text.replace(comparedIntegers(variable), (number) => {
    const name = numberRenames.get(number) ?? number;
    setAside.push(INTEGER.test(name) ? name : written(name));
    return `\u{e000}${setAside.length - 1}\u{e001}`;
  });
  return renamedText(masked, renames).replace(/\u{e000}(\d+)\u{e001}/gu, (_, index) => setAside[index]);
}

/**
 * What each number that stands for a state becomes. Among words a number is a row, counted from 1. Once some states are
 * named by integers it would be read as one of those, so it is replaced by its row's name.
 * @param {Renames} renames
 * @param {string[]} before
 * @param {string[]} after
 * @returns {Renames}
 */
function numberRenamesOf(renames, before, after) {
  const hasIntegers = (/** @type {string[]} */ names) => names.some((name) => INTEGER.test(name));
  const numberRenames = new Map(renames);
  if (!hasIntegers(before) && hasIntegers(after))
    after.forEach((name, row) => numberRenames.set(String(row + 1), name));
  return numberRenames;
}

/**
 * Whether the scenario's top-level field `key` holds an expression.
 * @param {Field[]} fields
 * @param {Json} scenario
 * @param {string} key
 * @returns {boolean}
 */
const isExpressionField = (fields, scenario, key) =>
  fields.some((field) =>
    field.kind === "one_of"
      ? isExpressionField(chosenFields(field, scenario), scenario, key)
      : field.key === key && field.kind === "expression",
  );

/**
 * Gives a Markov chain's states new names, row by row. Names that only change places keep their meaning.
 * @param {Model} model
 * @param {View} view
 * @param {string[]} before
 * @param {string[]} after
 * @returns {View}
 */
export function withStatesRenamed(model, view, before, after) {
  const isValid = after.length === before.length && new Set(after).size === after.length;
  if (!isValid || after.every((name) => before.includes(name))) return view;
  /** @type {Renames} */
  const renames = new Map(before.map((name, row) => [name, after[row]]));
  const numberRenames = numberRenamesOf(renames, before, after);
  /** @type {(value: Json) => Json} */
  const inExpression = (value) =>
    typeof value === "string" ? renamedStates(value, model.occupancy, renames, numberRenames) : value;
  const scenario = mapFields(model.fields, view.scenario, ({ kind }, value) => {
    if (kind === "assignments" && isObject(value))
      return Object.fromEntries(Object.entries(value).map(([name, expression]) => [name, inExpression(expression)]));
    return kind === "expression" ? inExpression(value) : value;
  });
  // A top-level field, such as the start or the target, may be just a state's name.
  for (const [key, value] of Object.entries(view.scenario)) {
    const isState = isExpressionField(model.fields, view.scenario, key) && numberRenames.has(String(value));
    if (isState) scenario[key] = numberRenames.get(String(value));
  }
  return { ...view, scenario };
}

// Renaming a variable, a parameter, an event, a measure or a state, in every expression and setting that uses it.
import { isObject } from "../view.js";
import { variantOf } from "./schema.js";

/** @typedef {Map<string, string>} Renames Each old name with its new one. */

const NAME = /^[\p{L}_][\p{L}\p{N}_]*$/u;
const WHOLE = /^[-−]?\d+$/;
/** A quoted name, a number or a word. Numbers are matched so that the e of 1e-3 is never taken for a name. */
const TOKEN = /"[^"]*"|'[^']*'|“[^”]*”|[\d.]+(?:e[-+]?\d+)?|[\p{L}_](?:(?![¹²³])[\p{L}\p{N}_])*/giu;
const COMPARISON = "(?:[<>=!]=|<>|[<>=≤≥≠])";

/** @param {string} name */
export const isName = (name) => NAME.test(name) && !/^(and|or|not)$/i.test(name);

/** @param {string} name */
const written = (name) => (isName(name) ? name : name.includes('"') ? `'${name}'` : `"${name}"`);

/** A word before a bracket is a function, which keeps its name. @param {string} text @param {Renames} renames */
const renamedText = (text, renames) =>
  text.replace(TOKEN, (token, offset) => {
    const isQuoted = /^["'“]/.test(token);
    const isCall = /^\s*\(/.test(text.slice(offset + token.length));
    const name = isQuoted ? token.slice(1, -1) : isName(token) && !isCall && token;
    const renamed = name && renames.get(name);
    return renamed ? written(renamed) : token;
  });

/**
 * `object` with `change` applied to the value of each of its fields, within lists too.
 * @param {Field[]} fields @param {Json} object @param {(field: Field, value: Json) => Json} change @returns {Json}
 */
function mapped(fields, object, change) {
  if (!isObject(object)) return object;
  return fields.reduce((all, field) => {
    if (field.kind === "one_of") return mapped(field.variants[variantOf(field, all)].fields, all, change);
    if (!Object.hasOwn(all, field.key)) return all;
    const value = all[field.key];
    const isList = field.kind === "list" && Array.isArray(value);
    const changed = isList ? value.map((item) => mapped(field.fields, item, change)) : change(field, value);
    return { ...all, [field.key]: changed };
  }, object);
}

/** The view's own mentions of parameters and results: in a sweep, a sizing question, its units and its words. @param {View} view @param {Renames} renames @returns {View} */
function withSettingsRenamed(view, renames) {
  const renamed = (/** @type {string} */ key) =>
    key.replace(/^(\/parameters\/)?([^/]+)$/, (_, place = "", name) => place + (renames.get(name) ?? name));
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

/** Every name that a scenario defines. @param {Model} model @param {Json} scenario */
export function namesIn(model, scenario) {
  /** @type {string[]} */
  const names = [];
  mapped(model.fields, scenario, ({ kind }, value) => {
    if (kind === "text") names.push(value);
    if (kind === "parameters") names.push(...Object.keys(value ?? {}));
    if (kind === "names") names.push(...[value].flat());
    return value;
  });
  return names;
}

/** @param {Model} model @param {View} view @param {Renames} renames @returns {View} */
export function withRenames(model, view, renames) {
  const inExpression = (/** @type {Json} */ value) => (typeof value === "string" ? renamedText(value, renames) : value);
  const inName = (/** @type {string} */ name) => renames.get(name) ?? name;
  const scenario = mapped(model.fields, view.scenario, ({ kind }, value) => {
    if (kind === "expression") return inExpression(value);
    if (kind === "names" && Array.isArray(value)) return value.map(inName);
    if (!["parameters", "assignments"].includes(kind) || !isObject(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([name, own]) => [inName(name), inExpression(own)]));
  });
  return withSettingsRenamed({ ...view, scenario }, renames);
}

/**
 * Gives a chain's states new names, row by row. Names that only change places still mean what they meant.
 * @param {Model} model @param {View} view @param {string[]} before @param {string[]} after @returns {View}
 */
export function withStatesRenamed(model, view, before, after) {
  const isValid = after.length === before.length && new Set(after).size === after.length;
  if (!isValid || after.every((name) => before.includes(name))) return view;
  /** @type {Renames} */
  const renames = new Map(before.map((name, row) => [name, after[row]]));
  /** What a number that is compared with the state stood for. @type {Renames} */
  const numbers = new Map(renames);
  const hasNumbers = (/** @type {string[]} */ names) => names.some((name) => WHOLE.test(name));
  if (!hasNumbers(before) && hasNumbers(after)) after.forEach((name, row) => numbers.set(String(row + 1), name));
  const number = "(?<![\\p{L}\\d_.])-?\\d+(?![\\d.e])";
  const state = `(?<![\\p{L}\\d_])${model.occupancy}(?![\\p{L}\\d_])`;
  const compared = new RegExp(
    `(?<=${state}\\s*${COMPARISON}\\s*)${number}|${number}(?=\\s*${COMPARISON}\\s*${state})`,
    "gu",
  );
  const asCompared = (/** @type {string} */ old) => {
    const name = numbers.get(old) ?? old;
    return WHOLE.test(name) ? name : written(name);
  };
  // Marks a name that is already new, since it may also be an old one.
  const [OPEN, CLOSE] = ["\u{e000}", "\u{e001}"];
  /** @param {string} text */
  const inText = (text) => {
    const kept = /** @type {string[]} */ ([]);
    const marked = text.replace(compared, (old) => `${OPEN}${kept.push(asCompared(old)) - 1}${CLOSE}`);
    return renamedText(marked, renames).replace(/\u{e000}(\d+)\u{e001}/gu, (_, place) => kept[place]);
  };
  /** @type {(value: Json) => Json} */
  const inExpression = (value) => (typeof value === "string" ? inText(value) : value);
  const scenario = mapped(model.fields, view.scenario, ({ kind }, value) => {
    if (kind === "assignments" && isObject(value))
      return Object.fromEntries(Object.entries(value).map(([name, own]) => [name, inExpression(own)]));
    return kind === "expression" ? inExpression(value) : value;
  });
  // A field of the scenario itself, such as the start or the target, may be a state's name and no more.
  for (const [key, value] of Object.entries(view.scenario)) {
    const isExpression = namesExpression(model.fields, view.scenario, key);
    if (isExpression && numbers.has(String(value))) scenario[key] = numbers.get(String(value));
  }
  return { ...view, scenario };
}

/** @param {Field[]} fields @param {Json} scenario @param {string} key @returns {boolean} */
const namesExpression = (fields, scenario, key) =>
  fields.some((field) =>
    field.kind === "one_of"
      ? namesExpression(field.variants[variantOf(field, scenario)].fields, scenario, key)
      : field.key === key && field.kind === "expression",
  );

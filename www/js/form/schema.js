// Reads and changes a scenario by its model's description. Values are addressed by JSON pointers, such as
// /classes/0/rate, and a scenario is never changed in place. A knob is a number that a slider or a sweep can move.
import { isObject } from "../view.js";

/** Values that are carried over to another variant keep this many digits. */
const CARRIED_DIGITS = 10;
/**
 * A longer list of numbers, or a larger matrix, has no knob for each entry unless the entries belong to named items.
 */
const MOST_ENTRY_KNOBS = 8;
const LARGEST_PARAMETER = 1e15;

/** @param {Json} root @param {string} pointer @returns {Json} */
export function valueAt(root, pointer) {
  const keys = pointer.split("/").slice(1);
  return keys.reduce((value, key) => (value && Object.hasOwn(value, key) ? value[key] : undefined), root);
}

/** @param {string[]} keys */
const pointerOf = (keys) => keys.map((key) => `/${key}`).join("");

/**
 * Whether `pointer` is `ancestor` or lies below it.
 * @param {string} pointer
 * @param {string} ancestor
 */
export const isWithin = (pointer, ancestor) => `${pointer}/`.startsWith(`${ancestor}/`);

/**
 * A copy of `root` with `value` at `pointer`. An undefined value removes the key or the list's item.
 * @param {Json} root
 * @param {string} pointer
 * @param {Json} value
 * @returns {Json}
 */
export function withValue(root, pointer, value) {
  if (!pointer) return value;
  const [, key, ...rest] = pointer.split("/");
  const child = withValue(root?.[key], pointerOf(rest), value);
  if (Array.isArray(root) && /^\d+$/.test(key)) {
    const replacement = child === undefined ? [] : [child];
    return root.flatMap((item, index) => (index === Number(key) ? replacement : [item]));
  }
  const copy = { ...(isObject(root) ? root : {}), [key]: child };
  if (child === undefined) delete copy[key];
  return copy;
}

/**
 * `scenario` with top-level fields replaced, or removed where `changes` has null.
 * @param {Json} scenario
 * @param {Record<string, Json>} changes
 */
export const patched = (scenario, changes) =>
  Object.entries(changes).reduce((result, [key, value]) => withValue(result, `/${key}`, value ?? undefined), scenario);

/**
 * The distinct keys that `fields` can use, in any of their variants.
 * @param {Field[]} fields
 * @returns {string[]}
 */
export function keysOf(fields) {
  const keys = fields.flatMap((field) =>
    field.kind === "one_of" ? field.variants.flatMap((variant) => keysOf(variant.fields)) : [field.key],
  );
  return [...new Set(keys)];
}

/**
 * The index of the variant that shares most keys with `object`, the first on a tie. The solver picks the same one.
 * @param {OneOfField} field
 * @param {Json} object
 */
export function variantOf(field, object) {
  const shared = field.variants.map(({ fields }) => keysOf(fields).filter((key) => object?.[key] !== undefined).length);
  return shared.indexOf(Math.max(...shared));
}

/**
 * The fields of that variant. They stand directly in `object`, since a `one_of` has no key.
 * @param {OneOfField} field
 * @param {Json} object
 * @returns {Field[]}
 */
export const chosenFields = (field, object) => field.variants[variantOf(field, object)].fields;

/**
 * The description of the field at `pointer`.
 * @param {Field[]} fields
 * @param {Json} object
 * @param {string} pointer
 * @returns {Field | undefined}
 */
export function fieldAt(fields, object, pointer) {
  const [, key, ...rest] = pointer.split("/");
  const value = object?.[key];
  for (const field of fields) {
    const inVariant = field.kind === "one_of" && fieldAt(chosenFields(field, object), object, pointer);
    if (inVariant) return inVariant;
    if (field.key !== key) continue;
    if (field.kind === "parameters" && rest.length)
      return parameterKnobs(field, value, `/${key}`).find((knob) => knob.pointer === pointer)?.field;
    if (field.kind === "group" && rest.length) return fieldAt(field.fields, value, pointerOf(rest));
    const [index, ...withinItem] = rest;
    if (field.kind === "list" && withinItem.length) return fieldAt(field.fields, value?.[index], pointerOf(withinItem));
    return field;
  }
  return undefined;
}

/**
 * Values for `fields`: those that `object` has, or else their equivalents, or else their defaults.
 * @param {Field[]} fields
 * @param {Json} object
 * @param {string} parent The pointer of `object`.
 * @param {Record<string, Json>} equivalents By pointer, the values that would describe the same queue in other
 *   variants.
 * @param {{ setsOptional?: boolean }} [options] Whether optional fields that have an equivalent are set too.
 * @returns {Json}
 */
export function valuesFor(fields, object, parent, equivalents, { setsOptional = false } = {}) {
  const entries = fields.flatMap((field) => {
    if (field.kind === "one_of")
      return Object.entries(valuesFor(chosenFields(field, object), object, parent, equivalents));
    const pointer = `${parent}/${field.key}`;
    const isRequired = field.absent === null;
    const hasEquivalent = (equivalents[pointer] ?? null) !== null;
    const isSet = isRequired || (setsOptional && hasEquivalent);
    const value = object?.[field.key] ?? (isSet ? initialValue(field, pointer, equivalents) : undefined);
    return value === undefined ? [] : [[field.key, value]];
  });
  return Object.fromEntries(entries);
}

/** @param {Json} value @returns {Json} */
function rounded(value) {
  if (Array.isArray(value)) return value.map(rounded);
  return typeof value === "number" ? Number(value.toPrecision(CARRIED_DIGITS)) : value;
}

/**
 * The value that a field starts with when it is added.
 * @param {Field} field
 * @param {string} pointer
 * @param {Record<string, Json>} equivalents
 * @returns {Json}
 */
export function initialValue(field, pointer, equivalents) {
  const known = rounded(equivalents[pointer]) ?? field.initial;
  if (known !== null || (field.kind !== "group" && field.kind !== "list")) return known;
  const values = valuesFor(field.fields, {}, pointer, equivalents);
  return field.kind === "list" ? [values] : values;
}

/**
 * The title of each item of a list: its name, or else "Hop 1", or "Hops 2–4" where a count repeats it in line.
 * @param {ListField} field
 * @param {Json} items
 */
export function titlesOf({ item: noun, is_in_line }, items) {
  let last = 0;
  return (Array.isArray(items) ? items : []).map((item) => {
    const first = last + 1;
    const isRepeated = is_in_line && Number.isInteger(item?.count) && item.count > 0;
    last += isRepeated ? item.count : 1;
    const name = typeof item?.name === "string" && item.name.trim();
    return name || (last > first ? `${noun}s ${first}–${last}` : `${noun} ${first}`);
  });
}

/**
 * A knob for each of the user's parameters.
 * @param {Field} field
 * @param {Json} values
 * @param {string} parent
 * @returns {Knob[]}
 */
export function parameterKnobs(field, values, parent) {
  return Object.entries(isObject(values) ? values : {}).map(([name, value]) => {
    const pointer = `${parent}/${name}`;
    // The solver suggests a range once it has read the rules.
    const range = field.ranges?.[pointer] ?? {
      min: -LARGEST_PARAMETER,
      max: LARGEST_PARAMETER,
      whole: false,
      log: false,
      slider: [0, 2 * Math.abs(Number(value)) || 1],
    };
    const number = { ...field, ...range, kind: "number", label: name, help: "", absent: null };
    return { pointer, label: name, field: /** @type {NumberField} */ (number) };
  });
}

/** A whole scenario with its model's fields. @typedef {{ fields: Field[], object: Json }} Root */

/**
 * For a field with an entry for each item of a list, such as each station, the titles of those items.
 * @param {Root} root
 * @param {Field} field
 */
export function titlesAlong({ fields, object }, { along }) {
  const list = along && fieldAt(fields, object, along.list);
  return along && list?.kind === "list" ? titlesOf(list, valueAt(object, along.list)) : undefined;
}

/**
 * A knob for each entry of a list of numbers or a matrix.
 * @param {GridField} field
 * @param {Json} value
 * @param {{ pointer: string, label: string }} whole
 * @param {string[]} [titles] The names of its rows.
 * @returns {Knob[]}
 */
export function entryKnobs(field, value, { pointer, label }, titles) {
  const isNamedList = Boolean(titles) && field.kind === "numbers";
  const number = /** @type {NumberField} */ ({
    ...field,
    kind: "number",
    symbol: "",
    help: "",
    absent: null,
    advanced: !isNamedList,
  });
  /** @type {(entry: Json, indices: number[]) => Knob[]} */
  const knobsIn = (entry, indices) => {
    if (Array.isArray(entry)) {
      const isTooLong = entry.length > MOST_ENTRY_KNOBS && !isNamedList;
      const isTooDeep = indices.length > 1;
      return isTooLong || isTooDeep ? [] : entry.flatMap((inner, index) => knobsIn(inner, [...indices, index]));
    }
    if (!indices.length) return [];
    const suffix = titles
      ? `, ${indices.map((index) => titles[index]).join(" to ")}`
      : ` [${indices.map((index) => index + 1).join(", ")}]`;
    return [{ pointer: `${pointer}/${indices.join("/")}`, label: label + suffix, field: number }];
  };
  return knobsIn(value, []);
}

/**
 * Every knob of a scenario, set or not.
 * @param {Field[]} fields
 * @param {Json} object
 * @returns {Knob[]}
 */
export const knobs = (fields, object) => knobsWithin(fields, object, "", [], { fields, object });

/**
 * @param {Field[]} fields
 * @param {Json} object
 * @param {string} parent The pointer of `object`.
 * @param {string[]} groups The labels of the groups around it.
 * @param {Root} root
 * @returns {Knob[]}
 */
function knobsWithin(fields, object, parent, groups, root) {
  return fields.flatMap((field) => {
    const pointer = `${parent}/${field.key}`;
    const value = object?.[field.key];
    const label = groups.length ? `${groups.join(", ")}: ${field.label.toLowerCase()}` : field.label;
    switch (field.kind) {
      case "number":
        return [{ pointer, label, field }];
      case "parameters":
        return parameterKnobs(field, value, pointer);
      case "numbers":
      case "matrix":
        // One entry of a Markov chain's matrix cannot move alone, since its row has a fixed sum.
        if (field.advanced || field.is_rule) return [];
        return entryKnobs(field, value, { pointer, label }, titlesAlong(root, field));
      case "one_of":
        return knobsWithin(chosenFields(field, object), object, parent, groups, root);
      case "group": {
        if (!isObject(value)) return [];
        // An inner group that only names a distribution, such as "Geometric", adds little to the label around it.
        const addsLabel = !groups.length || field.fields.some(({ kind }) => kind === "one_of");
        return knobsWithin(field.fields, value, pointer, addsLabel ? [...groups, field.label] : groups, root);
      }
      case "list":
        return titlesOf(field, value).flatMap((title, index) => {
          const itemGroups = value.length > 1 ? [...groups, title] : groups;
          return knobsWithin(field.fields, value[index], `${pointer}/${index}`, itemGroups, root);
        });
      default:
        return [];
    }
  });
}

/**
 * The knobs that are set and have a slider, which are the ones to offer first.
 * @param {Model} model
 * @param {Json} scenario
 */
export const mainKnobs = (model, scenario) =>
  knobs(model.fields, scenario).filter(
    ({ pointer, field }) => field.slider && !field.advanced && valueAt(scenario, pointer) !== undefined,
  );

/**
 * The knobs that hold a number of the queue. The figures of a check against a trace are results, and are left out.
 * @param {Model} model
 * @param {Json} scenario
 */
export const numericKnobs = (model, scenario) =>
  knobs(model.fields, scenario).filter(
    ({ pointer }) => typeof valueAt(scenario, pointer) === "number" && !pointer.startsWith("/trace_check/"),
  );

// Reading and changing a scenario by its model's description. Scenarios are never changed in place.
import { isObject } from "../view.js";

/** @param {Json} root @param {string} pointer @returns {Json} */
export const valueAt = (root, pointer) =>
  pointer
    .split("/")
    .slice(1)
    .reduce((value, key) => (value && Object.hasOwn(value, key) ? value[key] : undefined), root);

/** `root` with `value` at `pointer`, or with nothing there if it is undefined. @param {Json} root @param {string} pointer @param {Json} value @returns {Json} */
export function withValue(root, pointer, value) {
  if (!pointer) return value;
  const [, key, ...rest] = pointer.split("/");
  const inner = withValue(root?.[key], rest.map((part) => `/${part}`).join(""), value);
  if (Array.isArray(root) && /^\d+$/.test(key))
    return root.flatMap((item, index) => (index !== Number(key) ? [item] : inner === undefined ? [] : [inner]));
  const copy = { ...(isObject(root) ? root : {}), [key]: inner };
  if (inner === undefined) delete copy[key];
  return copy;
}

/** `scenario` with top-level fields replaced, or removed where `changes` has null. @param {Json} scenario @param {Record<string, Json>} changes */
export const patched = (scenario, changes) =>
  Object.entries(changes).reduce((all, [key, value]) => withValue(all, `/${key}`, value ?? undefined), scenario);

/** @param {Field[]} fields @returns {string[]} */
export const keysOf = (fields) => [
  ...new Set(
    fields.flatMap((field) =>
      field.kind === "one_of" ? field.variants.flatMap(({ fields }) => keysOf(fields)) : [field.key],
    ),
  ),
];

/** The variant that shares most keys with `object`, the first on a tie. The solver picks the same one. @param {OneOfField} field @param {Json} object */
export function variantOf(field, object) {
  const shared = field.variants.map(({ fields }) => keysOf(fields).filter((key) => object?.[key] !== undefined).length);
  return shared.indexOf(Math.max(...shared));
}

/** The description of the field at `pointer`. @param {Field[]} fields @param {Json} object @param {string} pointer @returns {Field | undefined} */
export function fieldAt(fields, object, pointer) {
  const [, key, ...rest] = pointer.split("/");
  const inner = (/** @type {number} */ skipped) => ["", ...rest.slice(skipped)].join("/");
  for (const field of fields) {
    const within = field.kind === "one_of" && fieldAt(field.variants[variantOf(field, object)].fields, object, pointer);
    if (within) return within;
    if (field.key !== key) continue;
    if (field.kind === "parameters" && rest.length)
      return parameterKnobs(field, object?.[key], `/${key}`).find((knob) => knob.pointer === pointer)?.field;
    if (field.kind === "group" && rest.length) return fieldAt(field.fields, object?.[key], inner(0));
    return field.kind === "list" && rest.length > 1 ? fieldAt(field.fields, object?.[key]?.[rest[0]], inner(1)) : field;
  }
  return undefined;
}

/**
 * Values for `fields`: those that `object` has, else the equivalents of the last result, else the defaults.
 * @param {Field[]} fields @param {Json} object @param {string} pointer @param {Record<string, Json>} equivalents
 * @param {boolean} [isChosen] Also sets optional fields that have an equivalent, so that the scenario stays the same.
 * @returns {Json}
 */
export function valuesFor(fields, object, pointer, equivalents, isChosen = false) {
  const entries = fields.flatMap((field) => {
    if (field.kind === "one_of")
      return Object.entries(valuesFor(field.variants[variantOf(field, object)].fields, object, pointer, equivalents));
    const own = `${pointer}/${field.key}`;
    const isSet = field.absent === null || (isChosen && (equivalents[own] ?? null) !== null);
    const value = object?.[field.key] ?? (isSet ? initialValue(field, own, equivalents) : undefined);
    return value === undefined ? [] : [[field.key, value]];
  });
  return Object.fromEntries(entries);
}

/** @param {Field} field @param {string} pointer @param {Record<string, Json>} equivalents @returns {Json} */
export function initialValue(field, pointer, equivalents) {
  /** @type {(value: Json) => Json} */
  const rounded = (value) =>
    Array.isArray(value) ? value.map(rounded) : typeof value === "number" ? Number(value.toPrecision(10)) : value;
  const known = rounded(equivalents[pointer]) ?? field.initial;
  if (known !== null || (field.kind !== "group" && field.kind !== "list")) return known;
  const inner = valuesFor(field.fields, {}, pointer, equivalents);
  return field.kind === "list" ? [inner] : inner;
}

/** What each item of a list is called. Where a count repeats an item, its repeats are numbered too. @param {ListField} field @param {Json} items */
export function titlesOf({ item, is_in_line }, items) {
  let last = 0;
  return (Array.isArray(items) ? items : []).map((own) => {
    const first = last + 1;
    last += is_in_line && Number.isInteger(own?.count) && own.count > 0 ? own.count : 1;
    const name = typeof own?.name === "string" && own.name.trim();
    return name || (last > first ? `${item}s ${first}–${last}` : `${item} ${first}`);
  });
}

/** @param {Field} field @param {Json} values @param {string} pointer @returns {Knob[]} */
export const parameterKnobs = (field, values, pointer) =>
  Object.entries(isObject(values) ? values : {}).map(([name, value]) => {
    const plain = { min: -1e15, max: 1e15, whole: false, log: false, slider: [0, 2 * Math.abs(Number(value)) || 1] };
    const range = field.ranges?.[`${pointer}/${name}`] ?? plain;
    const own = { ...field, ...range, kind: "number", label: name, help: "", absent: null };
    return { pointer: `${pointer}/${name}`, label: name, field: /** @type {NumberField} */ (own) };
  });

/** The titles of the items that a field has an entry for. @param {{ fields: Field[], object: Json }} top The whole scenario. @param {Field} field */
export function titlesAlong({ fields, object }, { along }) {
  const list = along && fieldAt(fields, object, along.list);
  return along && list?.kind === "list" ? titlesOf(list, valueAt(object, along.list)) : undefined;
}

/** A knob for each entry of a list or a matrix, unless they are too many. @param {GridField} field @param {Json} value @param {{ pointer: string, label: string }} whole @param {string[]} [titles] @returns {Knob[]} */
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
  /** @type {(entry: Json, place: number[]) => Knob[]} */
  const entries = (entry, place) => {
    if (Array.isArray(entry))
      return (entry.length > 8 && !isNamedList) || place.length > 1
        ? []
        : entry.flatMap((inner, index) => entries(inner, [...place, index]));
    const where = titles
      ? `, ${place.map((index) => titles[index]).join(" to ")}`
      : ` [${place.map((index) => index + 1).join(", ")}]`;
    return place.length ? [{ pointer: `${pointer}/${place.join("/")}`, label: label + where, field: number }] : [];
  };
  return entries(value, []);
}

/**
 * Every number that a slider or a sweep can move, set or not.
 * @param {Field[]} fields @param {Json} object @param {string[]} [within] The labels of the groups around.
 * @returns {Knob[]}
 */
export function knobs(fields, object, pointer = "", within = [], top = { fields, object }) {
  return fields.flatMap((field) => {
    const [own, value] = [`${pointer}/${field.key}`, object?.[field.key]];
    const label = within.length ? `${within.join(", ")}: ${field.label.toLowerCase()}` : field.label;
    switch (field.kind) {
      case "number":
        return [{ pointer: own, label, field }];
      case "parameters":
        return parameterKnobs(field, value, own);
      case "numbers":
      case "matrix":
        // One entry of a chain's matrix cannot move alone, since its row has a fixed sum.
        return field.advanced || field.is_rule
          ? []
          : entryKnobs(field, value, { pointer: own, label }, titlesAlong(top, field));
      case "one_of":
        return knobs(field.variants[variantOf(field, object)].fields, object, pointer, within, top);
      case "group":
        // A distribution's name says little beside the name of its period.
        return isObject(value)
          ? knobs(
              field.fields,
              value,
              own,
              within.length > 0 && !field.fields.some(({ kind }) => kind === "one_of")
                ? within
                : [...within, field.label],
              top,
            )
          : [];
      case "list":
        return titlesOf(field, value).flatMap((title, index, all) =>
          knobs(field.fields, value[index], `${own}/${index}`, all.length > 1 ? [...within, title] : within, top),
        );
      default:
        return [];
    }
  });
}

/** The knobs that are set and have a slider, which are the ones to offer first. @param {Model} model @param {Json} scenario */
export const mainKnobs = (model, scenario) =>
  knobs(model.fields, scenario).filter(
    ({ pointer, field }) => field.slider && !field.advanced && valueAt(scenario, pointer) !== undefined,
  );

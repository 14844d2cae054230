// What Size and Sweep hold still while they vary a field, so that each value stands for the real system that was typed.
import { pretty } from "./format.js";
import { fieldAt, keysOf, knobs, patched, valueAt, withValue } from "./form/schema.js";
import { isSameScale } from "./meaning.js";
import { tidy, Units } from "./units.js";

/**
 * Under a link rate, the length of a time unit comes from the service time. A study keeps that length, and so the
 * traffic in real time: a shorter service is a faster link.
 * @param {View} before @param {View} after @param {string} pointer The field that was varied. @returns {View}
 */
function keepingTimeUnit(before, after, pointer) {
  const linkRate = before.scenario.units?.link_rate;
  if (!linkRate || pointer.startsWith("/units")) return after;
  const old = new Units(before).seconds;
  const now = new Units(after).seconds;
  if (!old || !now || old === now) return after;
  return withValue(after, "/scenario/units/link_rate", tidy((linkRate * now) / old));
}

/** The fields that the view's chart varies. @param {View} view */
export const variedIn = ({ tab, sweep, size }) =>
  tab === "sweep" ? [sweep?.x.field, sweep?.by?.field] : tab === "size" ? [size?.vary] : [];

/** `view` with the number at `pointer` doubled, which shows what depends on it. @param {View} view @param {string} pointer */
function doubled(view, pointer) {
  const present = valueAt(view.scenario, pointer);
  if (typeof present !== "number") return view;
  return keepingTimeUnit(view, withValue(view, `/scenario${pointer}`, 2 * present), pointer);
}

/** The unit that the field at `key` was typed in. @param {Model} model @param {View} view @param {string} key */
function typedScale(model, { scenario, typed_in }, key) {
  const field = key.startsWith("/") ? fieldAt(model.fields, scenario, key) : undefined;
  return field && new Units({ scenario }).named(typed_in?.[key], field.dimension, key);
}

/** The same, but a load that was given as a share of a link is still so many bits a second. @param {Model} model @param {View} view @param {string} key */
function realScale(model, view, key) {
  const isLoad = fieldAt(model.fields, view.scenario, key)?.dimension === "load";
  const asBitRate = isLoad && view.scenario.units?.link_rate && new Units(view).named("Mbit/s", "load", key);
  return typedScale(model, view, key) || asBitRate;
}

/**
 * The loads that were typed as real traffic, such as 12 Mbit/s, and so grow in proportion to the service time at `pointer`.
 * @param {Model} model @param {View} view @param {string} pointer
 */
export function loadsFollowing(model, view, pointer) {
  return Object.keys(view.typed_in ?? {}).filter((key) => {
    const scale = key !== pointer && typedScale(model, view, key);
    if (!scale || fieldAt(model.fields, view.scenario, key)?.dimension !== "load") return false;
    const moved = typedScale(model, doubled(view, pointer), key);
    return moved && Math.abs(moved.one / scale.one - 2) < 1e-8;
  });
}

/**
 * A study holds the model's other numbers fixed. This says so where the field that it varies changes what one of them means.
 * @param {Model} model @param {View} view @param {string} key
 */
export function heldInStudy(model, view, key) {
  const varied = variedIn(view).filter((pointer) => pointer !== undefined);
  const value = valueAt(view.scenario, key);
  if (!varied.length || varied.includes(key) || typeof value !== "number") return false;
  const study = view.tab === "sweep" ? "The sweep" : "Size";
  if (key === "/units/link_rate") {
    const follows = varied.some((pointer) => doubled(view, pointer).scenario.units.link_rate !== value);
    return follows && `${study} changes this with the service time`;
  }
  const scale = realScale(model, view, key);
  if (!scale) return false;
  const drifts = varied.some((pointer) => {
    const moved = realScale(model, doubled(view, pointer), key);
    return moved && !isSameScale(scale, moved) && !loadsFollowing(model, view, pointer).includes(key);
  });
  const held = `${pretty(value)} ${fieldAt(model.fields, view.scenario, key)?.unit}`.trim();
  return drifts && `${study} holds this at ${held}, not at ${scale.text(value)}`;
}

/** The same for every field, to stand beside the study's result. @param {Model} model @param {View} view */
export function notesOnHeld(model, view) {
  return knobs(model.fields, view.scenario).flatMap(({ pointer, label, field }) => {
    const held = !pointer.startsWith("/units") && heldInStudy(model, view, pointer);
    const advice = field.dimension === "load" ? " To keep its bit rate instead, type it in Mbit/s." : "";
    return held ? [`${held.replace("this", `“${label}”`)}.${advice}`] : [];
  });
}

/**
 * The very queue that a study solved at `value`. A loss system, whose capacity equals its servers, stays one when the servers change.
 * @param {Model} model @param {View} view @param {string} pointer @param {Json} value
 * @param {(string | undefined)[]} [varied] All the fields that the study varies.
 * @returns {View}
 */
export function withVaried(model, view, pointer, value, varied = []) {
  const { servers = 1, capacity } = view.scenario;
  let changed = keepingTimeUnit(view, withValue(view, `/scenario${pointer}`, value), pointer);
  for (const key of value === null ? [] : loadsFollowing(model, view, pointer)) {
    const load = (valueAt(view.scenario, key) * value) / valueAt(view.scenario, pointer);
    if (!varied.includes(key)) changed = withValue(changed, `/scenario${key}`, tidy(load));
  }
  if (pointer !== "/servers" || capacity !== servers || varied.includes("/capacity")) return changed;
  // Another tab's question about the capacity needs that field to stay.
  const isAsked = [view.size?.vary, view.sweep?.x.field, view.sweep?.by?.field].includes("/capacity");
  const takesRoom = keysOf(model.fields).includes("waiting_room") && !isAsked;
  const limit = takesRoom ? { capacity: null, waiting_room: 0 } : { capacity: value };
  return { ...changed, scenario: patched(changed.scenario, limit) };
}

// A number as the form shows it: the plain control, with notes on the real value that it stands for.
import { h, setText } from "../dom.js";
import { pretty } from "../format.js";
import { slotRounding } from "../meaning.js";
import { Units } from "../units.js";
import { heldInStudy } from "../varied.js";
import { numberControl } from "./number.js";
import { isWithin, valueAt, withValue } from "./schema.js";
import { asSentences, linkRateAt } from "./typed.js";

/**
 * For a link's service time: its speed, and what rounding to whole slots did to it.
 * @param {View} view
 * @param {import("./control.js").Control} control
 */
function linkNotes(view, { field, pointer, hint }) {
  const rate = linkRateAt(view, pointer);
  if (!rate) return [];
  const scale = new Units(view).named(view.typed_in?.[pointer], field.dimension, pointer);
  const showsRate = scale?.isInverse;
  // Just after typing, the hint already tells of the rounding.
  const rounding = scale && !hint.textContent && slotRounding(scale, valueAt(view.scenario, pointer));
  return [!showsRate && `Link rate ${rate}`, rounding];
}

/**
 * Where arrivals come in batches, a rate counts the batches, whatever word was typed with it. Bits and erlangs do not.
 * @param {View} view
 * @param {import("./control.js").Control} control
 */
function batchNote(view, { field, pointer }) {
  const sizes = Object.entries(new Units(view).clocks.batch_sizes);
  const size = sizes.find(([part]) => isWithin(pointer, part))?.[1] ?? 1;
  const countsArrivals =
    field.dimension.endsWith("rate") && !/[bB](it)?\/s|erlang/.test(view.typed_in?.[pointer] ?? "");
  return (
    size > 1 && countsArrivals && `This counts batches, so ${pretty(size)} times as many customers or packets arrive`
  );
}

/**
 * Under a link rate a mean service lasts as long as sending a packet, whatever number its box holds.
 * @param {View} view
 * @param {import("./control.js").Control} control
 */
function timeUnitNote(view, { field, pointer }) {
  const value = valueAt(view.scenario, pointer);
  if (!view.scenario.units?.link_rate || field.dimension !== "time" || !(value > 0)) return false;
  // A slotted link states its own rate under each service time.
  if (new Units(view).clock.is_slotted) return false;
  const doubled = withValue(view, `/scenario${pointer}`, 2 * value);
  const setsTimeUnit = new Units(doubled).seconds !== new Units(view).seconds;
  return setsTimeUnit && "The link fixes the real mean. For slower service, change the link rate or the packet size";
}

/** @param {import("./controls.js").Controls} controls @param {NumberField} field @param {string} pointer */
export function numberField(controls, field, pointer) {
  const fieldInForm = { ...field, isInForm: true };
  const control = numberControl(controls, { field: fieldInForm, pointer, label: field.label });
  const notes = h("span", { class: "hint" });
  control.hint.after(notes);
  control.onRefresh(() => {
    const { model, view } = controls.app;
    setText(
      notes,
      asSentences([
        ...linkNotes(view, control),
        batchNote(view, control),
        timeUnitNote(view, control),
        heldInStudy(model, view, pointer),
      ]),
    );
  });
  return control;
}

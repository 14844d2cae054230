// Other numbers for an exercise. The same seed gives the same numbers in every browser and release.
import { fieldAt, valueAt, withValue } from "../form/schema.js";
import { Scale, Units } from "../units.js";

/** A 32-bit mix of the seed and a field's place, as a share from 0 to below 1. @param {number} seed @param {number} place */
function shareOf(seed, place) {
  let bits = Math.imul(seed, 0x9e3779b1) + Math.imul(place + 1, 0x7f4a7c15);
  for (const factor of [0x85ebca6b, 0xc2b2ae35]) bits = Math.imul(bits ^ (bits >>> 15), factor);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

/** @param {Required<Span>} range @param {number} share */
const stepped = ({ from, to, step }, share) =>
  Number((from + step * Math.floor(share * Math.floor((to - from) / step + 1 + 1e-9))).toPrecision(12));

/** Without a step there are up to a dozen values, round in the unit that is shown. @param {Model} model @param {View} view @param {string} pointer @param {Span} range @param {number} share */
function valueIn(model, view, pointer, { from, to, step }, share) {
  if (step) return stepped({ from, to, step }, share);
  const field = /** @type {NumberField | undefined} */ (fieldAt(model.fields, view.scenario, pointer));
  if (!field || from === to) return from;
  const scale = field.whole ? new Scale("") : new Units(view).ofField(field, pointer);
  const [low, high] = [from, to].map(scale.show).sort((a, b) => a - b);
  const least = Math.max((high - low) / 11, field.whole ? 1 : 0);
  const power = 10 ** Math.floor(Math.log10(least));
  const round = power * ([1, 2, 5].find((digit) => digit * power >= least) ?? 10);
  return scale.read(stepped({ from: round * Math.ceil(low / round - 1e-9), to: high, step: round }, share));
}

/** A step's scenario and pins with drawn numbers. A pin follows where it had the step's own value. @param {Model} model @param {Step} step @param {number} seed */
export function drawn(model, { view, exercise }, seed) {
  const values = Object.entries(exercise?.ranges ?? {}).map(([pointer, range], place) => ({
    pointer,
    value: valueIn(model, view, pointer, range, shareOf(seed, place)),
  }));
  const changed = (/** @type {Json} */ scenario) =>
    values
      .filter(({ pointer }) => valueAt(scenario, pointer) === valueAt(view.scenario, pointer))
      .reduce((own, { pointer, value }) => withValue(own, pointer, value), scenario);
  return {
    scenario: changed(view.scenario),
    pins: view.pins?.map((pin) => ({ ...pin, scenario: changed(pin.scenario) })),
  };
}

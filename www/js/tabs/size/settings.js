// The controls of a sizing question. They read as a sentence: find the smallest value of … that keeps … at most ….
import { measureNamed } from "../../description.js";
import { button, h, labelled, refill, select } from "../../dom.js";
import { plain } from "../../format.js";
import { valueAt } from "../../form/schema.js";
import { parsedInput, quantityInput } from "../../form/settings.js";
import { withField } from "../../form/typed.js";
import { measured, Units } from "../../units.js";
import { CHART_RESET } from "../../view.js";
import { fieldMenu, measureMenu, menusKey, offeredKnobs } from "../choices.js";
import { defaultGoal } from "./defaults.js";
import { boundOf, goalAsShown, targetOf } from "./question.js";
import { PERCENT, TargetMemory, targetScale, withTypedTarget } from "./target.js";

/**
 * A question, with the field and the measure that it names.
 * @typedef {{ size: Sizing, knob: Knob | undefined, measure: Measure | undefined }} Shown
 */

/** A share gets more digits in its box, since a target can lie very near 1. */
const TARGET_DIGITS = { share: 13, other: 10 };

/**
 * The box for the field that a measure depends on, such as the time of a service level.
 * @param {App} app
 * @param {Measure | undefined} measure
 */
function givenControl(app, measure) {
  const given = offeredKnobs(app).find(({ pointer }) => pointer === measure?.given?.field);
  if (!given) return undefined;
  const { pointer, field } = given;
  const present = valueAt(app.view.scenario, pointer);
  const box = quantityInput(app, pointer, field, present, (view, value) => withField(view, pointer, field, value));
  return labelled("Within", box);
}

export class SizeSettings {
  element = h("div", { class: "contents settings" });
  #app;
  #targets;

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    this.#targets = new TargetMemory(app);
  }

  /** @param {Sizing} size */
  show(size) {
    const app = this.#app;
    const { scenario, typed_in } = app.view;
    const measure = measureNamed(app.model, size.measure);
    const given = measure?.given && valueAt(scenario, measure.given.field);
    const key = [size, menusKey(app), typed_in, scenario.units, new Units(app.view).time, given];
    refill(this.element, key, () => {
      const knob = offeredKnobs(app).find(({ pointer }) => pointer === size.vary);
      const shown = { size, knob, measure };
      return [
        labelled("Find the", this.#goalMenu(shown)),
        labelled("Value of", this.#fieldMenu(shown)),
        labelled("That keeps", this.#measureMenu(shown)),
        labelled(boundOf(size) === "at_most" ? "At most" : "At least", this.#targetBox(shown)),
        givenControl(app, measure),
        this.#flipButton(size),
      ];
    });
  }

  /**
   * A control can outlive the question that it was built for, so it changes the present one.
   * @param {Sizing} builtFor
   */
  #present(builtFor) {
    return this.#app.view.size ?? builtFor;
  }

  /** @param {Sizing} size @param {Partial<Sizing>} changes */
  #change(size, changes) {
    this.#app.store.change({ size: { ...this.#present(size), ...changes }, ...CHART_RESET });
  }

  /** @param {Shown} shown */
  #goalMenu({ size, knob }) {
    const scale = knob && new Units(this.#app.view).ofField(knob.field, knob.pointer);
    /** @type {[string, string][]} */
    const options = [
      ["smallest", goalAsShown("smallest", scale)],
      ["largest", goalAsShown("largest", scale)],
    ];
    const chosen = size.goal ?? (knob?.field.resource ? "smallest" : "largest");
    return select(options, chosen, (goal) => this.#change(size, { goal: /** @type {Sizing["goal"]} */ (goal) }));
  }

  /** @param {Shown} shown */
  #fieldMenu({ size, measure }) {
    return fieldMenu(this.#app, size.vary, (knob) => {
      this.#change(size, { vary: knob?.pointer ?? size.vary, goal: defaultGoal(knob, measure) });
    });
  }

  /** @param {Shown} shown */
  #measureMenu({ size, knob, measure }) {
    return measureMenu(this.#app, size.measure, (name) => {
      // The user's choice of goal stays, unless the new measure calls for another than the old one did.
      const newDefault = defaultGoal(knob, measureNamed(this.#app.model, name));
      const goal = newDefault === defaultGoal(knob, measure) ? size.goal : newDefault;
      this.#targets.keep(this.#present(size));
      this.#change(size, { measure: name, goal, ...this.#targets.recall(name) });
    });
  }

  /** @param {Shown} shown */
  #targetBox({ size, measure }) {
    const app = this.#app;
    const { model, view } = app;
    const scale = new Units(view).ofField(measured(measure?.unit ?? ""), size.measure);
    const digits = measure?.is_share ? TARGET_DIGITS.share : TARGET_DIGITS.other;
    const isInPercent = targetScale(view, size, measure) === PERCENT;
    const text = isInPercent ? `${plain(100 * targetOf(size), digits)}%` : plain(scale.show(targetOf(size)), digits);
    /** @param {string} typed @param {View} base */
    const take = (typed, base) => app.edit(withTypedTarget(model, base, this.#present(size), typed), "", base);
    return parsedInput(app, text, take, scale.label);
  }

  /** @param {Sizing} size */
  #flipButton(size) {
    const label = boundOf(size) === "at_most" ? "At least instead" : "At most instead";
    const flip = () => this.#change(size, { at_most: size.at_least, at_least: size.at_most });
    return button(label, flip, { class: "quiet link" });
  }
}

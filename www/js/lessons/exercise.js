// A step that asks for a number: the box, the check against the live solution, and the button for new numbers.
import { button, fill, h, messageOf, newId, setText, VERBATIM } from "../dom.js";
import { pretty } from "../format.js";
import { keepingCellsApart } from "../form/pasted.js";
import { readingButtons } from "../form/readings.js";
import { isPercent } from "../measures.js";
import { Units } from "../units.js";
import { askedOf, mistakeIn } from "./answer.js";
import { drawAgain } from "./draw.js";

/**
 * The sentence that gives the answer.
 * @param {import("./answer.js").Asked} asked
 * @param {import("../units.js").Scale} scale
 * @param {boolean} isRight
 */
function solutionText({ measure, value }, scale, isRight) {
  if (value === undefined) return "";
  const percent = measure && value && isPercent(measure, value) ? `, or ${pretty(100 * value)}%` : "";
  return `${isRight ? "Right, it is" : "It is"} ${scale.text(value)}${percent}.`;
}

export class Exercise {
  #box = h("input", { type: "text", id: newId(), ...VERBATIM });
  #label = h("label", { for: this.#box.id });
  #unit = h("span", { class: "unit" });
  #checkButton = button("Check", () => this.#check());
  #drawButton = button("New numbers", () => this.#draw());
  #verdict = h("span", { role: "status" });
  #readings = h("span");
  /**
   * How the box's text was last marked, and for which scenario.
   * @type {{ scenario: Json, mistake?: string } | undefined}
   */
  #marked;

  /** @param {import("../app.js").App} app */
  constructor(app) {
    this.app = app;
    const box = keepingCellsApart(this.#box);
    const parts = [this.#label, box, this.#unit, this.#checkButton, this.#drawButton, this.#verdict, this.#readings];
    this.element = h("div", { class: "exercise" }, parts);
    box.addEventListener("keydown", ({ key }) => key === "Enter" && app.view.hidden && this.#check());
    box.addEventListener("input", () => {
      this.#forgetMark();
      this.update();
    });
    app.onNewSubject(() => {
      box.value = "";
      this.#forgetMark();
    });
  }

  get #exercise() {
    const { lesson, step = 0 } = this.app.view;
    return lesson?.steps[step]?.exercise;
  }

  #forgetMark() {
    this.#marked = undefined;
    fill(this.#readings);
  }

  #draw() {
    drawAgain(this.app).catch((error) => this.app.tell(messageOf(error)));
  }

  /** A right answer reveals the explanation. */
  async #check() {
    const { app } = this;
    const { scenario } = app.view;
    const text = this.#box.value;
    this.element.ariaBusy = "true";
    fill(this.#readings);
    const asked = askedOf(app, this.#exercise?.measure ?? "");
    const mistake = await mistakeIn(app, asked, text).catch((error) => {
      const retry = () => this.#check();
      fill(this.#readings, readingButtons(error, this.#box, retry));
      return `Your answer: ${messageOf(error)}`;
    });
    this.element.ariaBusy = null;
    const isOutdated = scenario !== app.view.scenario || text !== this.#box.value;
    if (isOutdated) return;
    this.#marked = { scenario, mistake };
    if (mistake) this.update();
    else app.store.change({ hidden: false });
  }

  update() {
    const { view } = this.app;
    const exercise = this.#exercise;
    this.element.hidden = !exercise;
    if (!exercise) return;
    const asked = askedOf(this.app, exercise.measure);
    const scale = new Units(view).ofField(asked.quantity, asked.key);
    this.#label.textContent = scale.naming(asked.label);
    this.#unit.textContent = scale.label;

    const marked = this.#marked?.scenario === view.scenario ? this.#marked : undefined;
    const isRevealed = !view.hidden;
    if (isRevealed) {
      const isRight = Boolean(marked && !marked.mistake);
      setText(this.#verdict, solutionText(asked, scale, isRight));
      this.#verdict.className = isRight ? "done" : "";
    } else {
      setText(this.#verdict, marked?.mistake ?? "");
      this.#verdict.className = "refusal";
    }
    this.#box.readOnly = isRevealed;
    this.#checkButton.hidden = isRevealed;
    this.#drawButton.hidden = !Object.keys(exercise.ranges ?? {}).length;
  }
}

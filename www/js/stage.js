// The compact layouts, Present and embedded: only the chosen sliders, which can play themselves, and a few controls.
import { showDialog } from "./dialogs/dialog.js";
import { showQr } from "./dialogs/share.js";
import { button, h, refill, toggle } from "./dom.js";
import { Controls } from "./form/controls.js";
import { numberControl } from "./form/number.js";
import { knobs, mainKnobs, valueAt, withValue } from "./form/schema.js";
import { nearestStop, rangeOf, stopsOf } from "./form/slider.js";
import { linkTo } from "./store.js";
import { toggleTheme } from "./theme.js";
import { Units } from "./units.js";
import { stepTowards } from "./wasm.js";

/** A slider that plays itself crosses its range in about this long. */
const CROSSING_MS = 8000;
const MOST_SLIDERS = 6;

export class Stage {
  #bar = h("div", { class: "toolbar" });
  /** @type {{ pointer: string, timer: number } | undefined} */
  #playing;

  /** @param {import("./app.js").App} app */
  constructor(app) {
    this.app = app;
    this.controls = new Controls(app, h("div", { class: "sliders" }));
    this.element = h("section", { class: "stage", "aria-label": "Controls" }, this.controls.element, this.#bar);
    document.addEventListener(
      "fullscreenchange",
      () => !document.fullscreenElement && app.view.layout === "present" && this.present(false),
    );
    document.addEventListener("visibilitychange", () => document.hidden && this.#playing && this.play());
  }

  /** The sliders that the view names, or else the model's first. */
  get #knobs() {
    const { model, view } = this.app;
    const all = knobs(model.fields, view.scenario);
    return view.sliders
      ? view.sliders.flatMap((pointer) => all.filter((knob) => knob.pointer === pointer))
      : mainKnobs(model, view.scenario).slice(0, 3);
  }

  /** @param {boolean} isOn */
  present(isOn) {
    if (isOn) this.app.start = this.app.view;
    this.app.store.change({ layout: isOn ? "present" : undefined });
    // Where full screen is refused, as on some phones, the layout still applies.
    (isOn
      ? document.documentElement.requestFullscreen?.()
      : document.fullscreenElement && document.exitFullscreen()
    )?.catch(() => {});
  }

  reset() {
    const { start, view } = this.app;
    if (this.#playing) this.play();
    if (start.scenario.model === view.scenario.model) this.app.restore(start);
  }

  /** @param {Knob} knob */
  #stops({ field, pointer }) {
    const { view } = this.app;
    const range = rangeOf(field, view.scenario, valueAt(view.scenario, pointer));
    return stopsOf(field, range, new Units(view).ofField(field, pointer));
  }

  /**
   * Moves a slider by up to a share of its range, and says whether it could. Steps shorten near full load, and never
   * lead to a scenario that is refused.
   * @param {number} share @param {Knob | undefined} [knob]
   */
  nudge(share, knob = this.#knobs[0]) {
    const stops = knob ? this.#stops(knob) : [];
    if (!stops.length) return false;
    const { view } = this.app;
    const value = valueAt(view.scenario, knob.pointer) ?? stops[0];
    const place = nearestStop(stops, value) + Math.sign(share) * Math.ceil(Math.abs(share) * stops.length);
    const goal = stops[Math.min(Math.max(place, 0), stops.length - 1)];
    const isOnwards = (goal - value) * share * ((stops.at(-1) ?? 0) - stops[0]) > 0;
    const next = isOnwards ? stepTowards(view.scenario, knob.pointer, goal) : null;
    if (next !== null) this.app.edit(withValue(view, `/scenario${knob.pointer}`, next), knob.pointer);
    return next !== null;
  }

  /** Starts a slider going back and forth, or stops the one that is. @param {Knob | undefined} [knob] */
  play(knob = this.#knobs.find(({ pointer }) => pointer === this.#playing?.pointer) ?? this.#knobs[0]) {
    const wasPlaying = this.#playing?.pointer;
    this.#stop();
    if (knob && knob.pointer !== wasPlaying) {
      let direction = 1e-9;
      const move = () => {
        // A slow solve holds the slider back, so that every value is seen.
        if (document.querySelector('.measures[data-state="busy"]')) return;
        if (!this.nudge(direction, knob)) direction = -direction;
      };
      this.#playing = {
        pointer: knob.pointer,
        timer: setInterval(move, Math.min(CROSSING_MS / this.#stops(knob).length, 700)),
      };
    }
    this.update();
  }

  #stop() {
    clearInterval(this.#playing?.timer);
    this.#playing = undefined;
  }

  #chooseSliders() {
    const { model, view, store } = this.app;
    const box = (/** @type {Knob} */ { pointer, label }) => {
      const onchange = (/** @type {{ target: HTMLInputElement }} */ { target }) => {
        const others = this.#knobs.map((knob) => knob.pointer).filter((other) => other !== pointer);
        target.checked &&= others.length < MOST_SLIDERS;
        store.change({ sliders: target.checked ? [...others, pointer] : others });
      };
      return h(
        "label",
        { class: "check" },
        h("input", { type: "checkbox", checked: this.#knobs.some((knob) => knob.pointer === pointer), onchange }),
        label,
      );
    };
    showDialog(`Sliders to show, up to ${MOST_SLIDERS}`, () => [
      knobs(model.fields, view.scenario)
        .filter(({ field }) => field.slider && !field.advanced)
        .map(box),
    ]);
  }

  update() {
    const { view, store } = this.app;
    const shown = view.layout ? this.#knobs : [];
    if (this.#playing && !shown.some(({ pointer }) => pointer === this.#playing?.pointer)) this.#stop();
    this.element.hidden = !view.layout;
    const player = (/** @type {Knob} */ knob) => {
      const isPlaying = knob.pointer === this.#playing?.pointer;
      return button(isPlaying ? "Stop" : "Play", () => this.play(knob), {
        "aria-label": `${isPlaying ? "Stop" : "Play"} ${knob.label}`,
      });
    };
    this.controls.update([view.scenario.model, shown.map(({ pointer }) => pointer), this.#playing?.pointer], () =>
      shown.map((knob) => this.controls.add(numberControl(this.controls, knob, player(knob)))),
    );
    const fullLink = () =>
      h(
        "a",
        {
          href: ".",
          target: "_blank",
          rel: "noopener",
          onclick: ({ target }) => (target.href = linkTo({ ...this.app.view, layout: undefined })),
        },
        "Open in Burstlab",
      );
    refill(this.#bar, [view.layout, view.hidden], () => [
      button("Reset", () => this.reset(), { title: "R" }),
      view.layout === "embed"
        ? [fullLink()]
        : [
            toggle("Hide results", view.hidden, (hidden) => store.change({ hidden })),
            button("Sliders", () => this.#chooseSliders()),
            button("QR code", () => showQr(this.app), { title: "Q" }),
            button("Theme", toggleTheme),
            button("Exit", () => this.present(false), { title: "Esc" }),
          ],
    ]);
  }
}

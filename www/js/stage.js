// The controls of the compact layouts, Present and embedded: a few chosen sliders, which can play themselves.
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

/** A slider that plays itself crosses its range in about this long, unless it has very few stops. */
const CROSSING_MS = 8000;
const LONGEST_STOP_MS = 700;
/** A move is rounded up to whole stops, so this fraction of a slider's range is one stop. */
const ONE_STOP = 1e-9;
const DEFAULT_SLIDERS = 3;
const MOST_SLIDERS = 6;

/**
 * The sliders that the view names, or else the model's first.
 * @param {App} app
 */
function slidersOf({ model, view }) {
  if (!view.sliders) return mainKnobs(model, view.scenario).slice(0, DEFAULT_SLIDERS);
  const all = knobs(model.fields, view.scenario);
  return view.sliders.flatMap((pointer) => all.filter((knob) => knob.pointer === pointer));
}

/**
 * The values that a slider can take, from left to right. They fall where a rate is shown as a time.
 * @param {View} view
 * @param {Knob} knob
 */
function stopsOfSlider(view, { field, pointer }) {
  const range = rangeOf(field, view.scenario, valueAt(view.scenario, pointer));
  return stopsOf(field, range, new Units(view).ofField(field, pointer));
}

/** @param {App} app @param {Knob} knob */
function sliderCheckbox(app, { pointer, label }) {
  const chosen = () => slidersOf(app).map((knob) => knob.pointer);
  const onchange = (/** @type {{ target: HTMLInputElement }} */ { target }) => {
    const others = chosen().filter((other) => other !== pointer);
    if (others.length >= MOST_SLIDERS) target.checked = false;
    app.store.change({ sliders: target.checked ? [...others, pointer] : others });
  };
  const checkbox = h("input", { type: "checkbox", checked: chosen().includes(pointer), onchange });
  return h("label", { class: "check" }, checkbox, label);
}

/** @param {App} app */
function chooseSliders(app) {
  const offered = knobs(app.model.fields, app.view.scenario).filter(({ field }) => field.slider && !field.advanced);
  showDialog(`Sliders to show, up to ${MOST_SLIDERS}`, () => [offered.map((knob) => sliderCheckbox(app, knob))]);
}

/**
 * The address is made at the click, so that it holds the sliders' latest values.
 * @param {App} app
 */
function linkToFullPage(app) {
  const onclick = (/** @type {{ target: HTMLAnchorElement }} */ { target }) => {
    target.href = linkTo({ ...app.view, layout: undefined });
  };
  return h("a", { href: ".", target: "_blank", rel: "noopener", onclick }, "Open in Burstlab");
}

export class Stage {
  #app;
  #toolbar = h("div", { class: "toolbar" });
  /** @type {{ pointer: string, timer: number } | undefined} */
  #playing;

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    this.controls = new Controls(app, h("div", { class: "sliders" }));
    this.element = h("section", { class: "stage", "aria-label": "Controls" }, this.controls.element, this.#toolbar);
    document.addEventListener("fullscreenchange", () => {
      if (!document.fullscreenElement && app.view.layout === "present") this.stopPresenting();
    });
    document.addEventListener("visibilitychange", () => {
      if (document.hidden && this.#playing) this.togglePlay();
    });
  }

  startPresenting() {
    const app = this.#app;
    app.start = app.view;
    app.store.change({ layout: "present" });
    // Where full screen is refused, as on some phones, the layout still applies.
    document.documentElement.requestFullscreen?.()?.catch(() => {});
  }

  stopPresenting() {
    this.#app.store.change({ layout: undefined });
    if (document.fullscreenElement) document.exitFullscreen()?.catch(() => {});
  }

  reset() {
    const { start, view } = this.#app;
    if (this.#playing) this.togglePlay();
    if (start.scenario.model === view.scenario.model) this.#app.restore(start);
  }

  /**
   * Moves a slider, and says whether it could. Steps shorten near full load, and never lead to a refused scenario.
   * @param {number} fraction The most of its range to move by. A negative one moves it to the left.
   * @param {Knob | undefined} [knob]
   */
  nudge(fraction, knob = slidersOf(this.#app)[0]) {
    const { view } = this.#app;
    const stops = knob ? stopsOfSlider(view, knob) : [];
    if (!stops.length) return false;
    const last = stops.length - 1;
    const value = valueAt(view.scenario, knob.pointer) ?? stops[0];
    const steps = Math.sign(fraction) * Math.ceil(Math.abs(fraction) * stops.length);
    const goal = stops[Math.min(Math.max(nearestStop(stops, value) + steps, 0), last)];
    // A value that was typed beyond an end of the slider must not be pulled back.
    const isOnwards = (goal - value) * fraction * (stops[last] - stops[0]) > 0;
    const next = isOnwards ? stepTowards(view.scenario, knob.pointer, goal) : null;
    if (next === null) return false;
    this.#app.edit(withValue(view, `/scenario${knob.pointer}`, next), knob.pointer);
    return true;
  }

  /**
   * Starts a slider going back and forth, or stops it if it is.
   * @param {Knob | undefined} [knob] By default the one that is playing, or else the first.
   */
  togglePlay(knob = slidersOf(this.#app).find((slider) => this.#isPlaying(slider)) ?? slidersOf(this.#app)[0]) {
    const starts = knob && !this.#isPlaying(knob);
    this.#stop();
    if (starts) this.#start(knob);
    this.update();
  }

  /** @param {Knob} knob */
  #isPlaying({ pointer }) {
    return pointer === this.#playing?.pointer;
  }

  /** @param {Knob} knob */
  #start(knob) {
    let step = ONE_STOP;
    const move = () => {
      // A slow solve holds the slider back, so that every value is seen.
      if (document.querySelector('.measures[data-state="busy"]')) return;
      if (!this.nudge(step, knob)) step = -step;
    };
    const stopMs = Math.min(CROSSING_MS / stopsOfSlider(this.#app.view, knob).length, LONGEST_STOP_MS);
    this.#playing = { pointer: knob.pointer, timer: setInterval(move, stopMs) };
  }

  #stop() {
    clearInterval(this.#playing?.timer);
    this.#playing = undefined;
  }

  /** @param {Knob} knob */
  #playButton(knob) {
    const action = this.#isPlaying(knob) ? "Stop" : "Play";
    return button(action, () => this.togglePlay(knob), { "aria-label": `${action} ${knob.label}` });
  }

  #presenterButtons() {
    const app = this.#app;
    return [
      toggle("Hide results", app.view.hidden, (hidden) => app.store.change({ hidden })),
      button("Sliders", () => chooseSliders(app)),
      button("QR code", () => showQr(app), { title: "Q" }),
      button("Theme", toggleTheme),
      button("Exit", () => this.stopPresenting(), { title: "Esc" }),
    ];
  }

  update() {
    const { view } = this.#app;
    const { controls } = this;
    const sliders = view.layout ? slidersOf(this.#app) : [];
    if (this.#playing && !sliders.some((knob) => this.#isPlaying(knob))) this.#stop();
    this.element.hidden = !view.layout;
    const key = [view.scenario.model, sliders.map(({ pointer }) => pointer), this.#playing?.pointer];
    controls.update(key, () =>
      sliders.map((knob) => controls.add(numberControl(controls, knob, this.#playButton(knob)))),
    );
    refill(this.#toolbar, [view.layout, view.hidden], () => [
      button("Reset", () => this.reset(), { title: "R" }),
      view.layout === "embed" ? linkToFullPage(this.#app) : this.#presenterButtons(),
    ]);
  }
}

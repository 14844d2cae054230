// What every part of the page shares: the models, the view, the workers and the latest results.
//
// A view is a scenario together with how it is shown, and is all that a link holds. A subject is one example, lesson
// step or file. Edits keep the subject, so the last result stays in sight, dimmed, until the next one comes.
import { withScenarioResults } from "./description.js";
import { messageOf } from "./dom.js";
import { edited } from "./edit.js";
import { givenNames, legendNames } from "./legend.js";
import { noticeOfTimeUnit } from "./meaning.js";
import { programOf, setFirstModels } from "./programs.js";
import { Store } from "./store.js";
import { checked, isSame, presetView } from "./view.js";
import { open } from "./wasm.js";
import { estimateSeconds } from "./work/estimate.js";
import { Pool } from "./work/pool.js";

/** A view from outside asks before it starts work that would take longer. */
const ASK_SECONDS = 5;
const CACHED_RESULTS = 12;
const LEAST_WORKERS = 2;
const MOST_WORKERS = 8;

/**
 * Undo can lead from one example back to another, which changes the scenario and the words together. Typing a title
 * changes only the words.
 * @param {View} before
 * @param {View} after
 */
function isAnotherSubject(before, after) {
  const identityOf = (/** @type {View} */ { scenario, title, note, step }) => [scenario.model, title, note, step];
  return before.scenario !== after.scenario && !isSame(identityOf(before), identityOf(after));
}

/**
 * Every scenario in a view, those of its pins and its lesson's steps included.
 * @param {View} view
 */
function scenariosIn(view) {
  const views = [view, ...(view.lesson?.steps.map((step) => step.view) ?? [])];
  const pins = views.flatMap(({ pins = [] }) => pins);
  return [...views, ...pins].map(({ scenario }) => scenario);
}

export class App {
  /** @type {(() => void)[]} */
  #listeners = [];
  /** @type {(() => void)[]} */
  #subjectListeners = [];
  /**
   * By the scenario's JSON, the least recently used first.
   * @type {Map<string, { outline: Outline, report: Result }>}
   */
  #cache = new Map();
  /** Counts the calls of `open`, so that a slow one cannot replace a later one. */
  #openings = 0;
  /** @type {Promise<void> | undefined} */
  #loadingModels;
  /**
   * The view that the listeners last saw. It is unset when another has been opened.
   * @type {View | undefined}
   */
  #lastNotified;
  #workOfTab;

  /** Counts the subjects that have been shown. No result outlives its subject. */
  subject = 0;
  /**
   * The last good result, which may be older than the view.
   * @type {Solved | undefined}
   */
  solved;
  /**
   * The result from before the text that is being typed. It stands in if `typed`, the scenario with that text, is
   * refused.
   * @type {{ solved: Solved | undefined, typed: Json } | undefined}
   */
  beforeTyping;
  /**
   * For each pin its result, or the reason why it has none.
   * @type {(Solved | (Pin & { refusal: string }))[]}
   */
  pins = [];
  /**
   * Why the view's scenario has no result. A readable one is valid, but is unstable or too large, for example.
   * @type {{ error: import("./wasm.js").Refusal, scenario: Json, isReadable: boolean } | undefined}
   */
  refused;
  /**
   * That of the newest scenario that could be read, even if it could not be solved.
   * @type {Outline | undefined}
   */
  outline;
  /**
   * Long work that waits until the user presses Start.
   * @type {{ scenario: Json, seconds: number } | undefined}
   */
  held;
  /**
   * The answer on the Size tab, for lessons, headlines and exports.
   * @type {Sized | undefined}
   */
  sized;
  /** A message about the page as a whole, such as a link that could not be opened. */
  notice = "";
  /** What the last edit did beside the obvious. The next edit clears it. */
  remark = "";
  /** The page was opened with no link, and still shows that first example. */
  isWelcoming = false;
  /** The listeners are being told of an edit, and not of an undo or another view. */
  isEditing = false;
  /**
   * Hands a dropped file to the trace tab, which sets this when it is first shown.
   * @type {(file: File) => void}
   */
  takeTrace = () => {};

  /**
   * @param {Model[]} models Those of the first WebAssembly program.
   * @param {Pool} solver It solves only the view's own scenario, so that no study can delay that.
   * @param {(view: View, model: Model) => TabWork} workOfTab What a view's tab will start when it is shown.
   */
  constructor(models, solver, workOfTab) {
    setFirstModels(models);
    this.#workOfTab = workOfTab;
    /** The later program's models join these when it has been loaded. */
    this.models = models;
    this.solver = solver;
    /** The workers for pins and studies. */
    this.pool = new Pool(Math.min(Math.max(navigator.hardwareConcurrency || 0, LEAST_WORKERS), MOST_WORKERS));
    this.home = presetView(models[0].name, models[0].about.presets[0]);
    this.store = new Store(this.home, () => this.notify());
    /** The view that Reset goes back to. */
    this.start = this.home;
  }

  get view() {
    return this.store.view;
  }

  get model() {
    return this.modelOf(this.view.scenario);
  }

  get isHeld() {
    return this.held?.scenario === this.view.scenario;
  }

  /**
   * The last good result and those of the pins, under the names that a legend gives them.
   * @returns {Solved[]}
   */
  get allSolved() {
    const { solved, view } = this;
    if (!solved) return [];
    const pins = this.pins.filter((pin) => "report" in pin);
    const shortNames = givenNames(this, view, solved, pins);
    const results = [solved, ...pins].map((result, index) => ({ ...result, name: shortNames[index] }));
    const names = legendNames(this, results, view.typed_in);
    return results.map((result, index) => ({ ...result, name: names[index], shortName: shortNames[index] }));
  }

  /**
   * A scenario's model, with the results that only some scenarios have. They come from `outline`, or else from the
   * scenarios on show, among which the view's own goes before its pins.
   * @param {Json} scenario
   * @param {Outline} [outline]
   * @returns {Model}
   */
  modelOf(scenario, outline) {
    const model = this.models.find(({ name }) => name === scenario.model) ?? this.models[0];
    if (outline) return withScenarioResults(model, [outline]);
    const ofView = this.view.scenario.model === model.name ? [this.outline, this.solved?.outline] : [];
    const ofPins = this.pins.flatMap((pin) =>
      "outline" in pin && pin.scenario.model === model.name ? pin.outline : [],
    );
    const outlines = [...ofView, ...ofPins].filter((shown) => shown !== undefined);
    return withScenarioResults(model, outlines);
  }

  /**
   * Like `modelOf`, but it asks for the outline itself, since a study may end before the view's own solve does.
   * @param {Json} scenario
   * @param {Job} job
   */
  async describe(scenario, { signal }) {
    return this.modelOf(scenario, await this.pool.run({ op: "outline", scenario }, { signal }));
  }

  /** Adds the models that the first chart does not need. After a failure, the next call tries again. */
  loadAllModels() {
    const load = async () => {
      const later = await this.pool.run({ op: "describe" }, { program: "later" });
      this.models = [...this.models, ...later];
      this.notify();
    };
    this.#loadingModels ??= load();
    this.#loadingModels.catch(() => (this.#loadingModels = undefined));
    return this.#loadingModels;
  }

  /** @param {() => void} listener It is called after any change to the view or the results. */
  listen(listener) {
    this.#listeners.push(listener);
  }

  /** @param {() => void} forget It is called when the subject changes, to drop what was worked out for the last one. */
  onNewSubject(forget) {
    this.#subjectListeners.push(forget);
  }

  notify() {
    const previous = this.#lastNotified;
    this.#lastNotified = this.view;
    if (!previous || isAnotherSubject(previous, this.view)) this.#beginSubject();
    for (const listener of this.#listeners) listener();
  }

  #beginSubject() {
    this.subject++;
    this.solved = undefined;
    this.pins = [];
    this.outline = undefined;
    this.refused = undefined;
    this.sized = undefined;
    this.beforeTyping = undefined;
    this.isWelcoming = this.view === this.home;
    for (const forget of this.#subjectListeners) forget();
  }

  /**
   * Takes a view in which the user has changed the scenario or typed a quantity.
   * @param {View} view
   * @param {string} [control] Names a control whose quick changes merge into one step of undo.
   * @param {View} [base] What `view` was made from.
   */
  edit(view, control, base = this.view) {
    this.isEditing = true;
    const after = edited(this.model, base, view);
    this.remark = noticeOfTimeUnit(this.model, base, view, after) ?? "";
    this.store.set(after, control);
    this.isEditing = false;
    if (this.remark) this.notify();
  }

  /**
   * Goes back to an earlier scenario of the same subject.
   * @param {NonNullable<View["original"]>} earlier
   */
  restore({ scenario, typed_in }) {
    const { original } = this.view;
    this.store.change({ scenario, typed_in, original: isSame(original?.scenario, scenario) ? undefined : original });
  }

  /** @param {string} remark */
  setRemark(remark) {
    this.remark = remark;
    this.notify();
  }

  /** @param {string} notice */
  tell(notice) {
    this.notice = notice;
    this.notify();
  }

  /**
   * Solves a scenario, unless it is among the latest that were solved.
   * @param {Json} scenario
   * @param {Job} job
   * @returns {Promise<{ outline: Outline, report: Result }>}
   */
  async solve(scenario, job, pool = this.pool) {
    const key = JSON.stringify(scenario);
    const result = this.#cache.get(key) ?? (await pool.run({ op: "solve", scenario }, job));
    // A Map keeps the order of insertion, so this moves the entry to the end.
    this.#cache.delete(key);
    this.#cache.set(key, result);
    const [oldest] = this.#cache.keys();
    if (this.#cache.size > CACHED_RESULTS) this.#cache.delete(oldest);
    return result;
  }

  /**
   * Opens a link, or the text or bytes of a file. Throws if it is not a view.
   * @param {string | Uint8Array} source
   */
  openSource(source) {
    return this.open(checked(open(source)));
  }

  /**
   * Opens what the address bar shows.
   * @param {{ isFirst: boolean }} options The first view leaves nothing to undo.
   */
  async openAddress({ isFirst }) {
    this.store.forgetAddress();
    try {
      const view = location.hash.length > 1 ? checked(open(location.hash)) : this.home;
      await this.open(view, () => this.store.arrive(view, isFirst));
    } catch (error) {
      this.tell(`This link could not be opened, so another scenario is shown. ${messageOf(error)}`);
    }
  }

  /**
   * Shows a view that the user has not built, and holds back its work if that is long.
   * @param {View} view
   * @param {(view: View) => void} [show]
   */
  async open(view, show = (view) => this.store.set(view)) {
    const opening = ++this.#openings;
    const isLatest = () => opening === this.#openings;
    document.body.ariaBusy = "true";
    const seconds = await this.#estimate(view).finally(() => {
      if (isLatest()) document.body.ariaBusy = null;
    });
    if (!isLatest()) return;
    this.held = seconds > ASK_SECONDS ? { scenario: view.scenario, seconds } : undefined;
    this.remark = "";
    this.notice = "";
    this.start = view;
    this.#lastNotified = undefined;
    show(view);
  }

  /** @param {View} view */
  async #estimate(view) {
    if (scenariosIn(view).some((scenario) => programOf(scenario) !== "web")) await this.loadAllModels();
    // The solver's worker may be busy with the last view, but at the start it is the only one running.
    const pool = this.subject ? this.pool : this.solver;
    return estimateSeconds(pool, view, this.#workOfTab(view, this.modelOf(view.scenario)));
  }
}

// What every part of the page shares: the models, the view, the workers and the latest results.
import { messageOf } from "./dom.js";
import { edited } from "./edit.js";
import { noticeOfTimeUnit } from "./meaning.js";
import { givenNames, legendNames } from "./legend.js";
import { programOf, setFirstModels } from "./programs.js";
import { Store } from "./store.js";
import { checked, isSame, presetView } from "./view.js";
import { open, Refusal } from "./wasm.js";
import { Pool } from "./work/pool.js";

/** A view from outside asks before it starts work that would take longer. */
const ASK_SECONDS = 5;
const CACHED_RESULTS = 12;

/** @template T @param {T[]} items @param {(item: T) => string} keyOf */
function firstOfEach(items, keyOf) {
  /** @type {Map<string, T>} */
  const first = new Map();
  for (const item of items) if (!first.has(keyOf(item))) first.set(keyOf(item), item);
  return first;
}

export class App {
  /** @type {(() => void)[]} */
  #listeners = [];
  /** @type {Map<string, { outline: Outline, report: Result }>} */
  #cache = new Map();
  #opening = 0;
  /** @type {Promise<void> | undefined} */
  #loadingModels;
  /** @type {(() => void)[]} */
  #forgetters = [];
  /** The view that the listeners last saw. Unset when another has been opened. @type {View | undefined} */
  #seen;

  /** Counts the examples, lesson steps and files that have been shown. No result outlives its subject. */
  subject = 0;

  /** The last good result, which may be older than the view. @type {Solved | undefined} */
  solved;
  /** The result from before the text that is being typed. It stands in when `typed`, the scenario with that text, is refused. @type {{ solved: Solved | undefined, typed: Json } | undefined} */
  beforeTyping;
  /** The results of the pins, or the reason why one has none. @type {(Solved | { name: string, scenario: Json, refusal: string })[]} */
  pins = [];
  /** Why the view's scenario has no result. @type {{ error: Refusal, scenario: Json, isReadable: boolean } | undefined} */
  refused;
  /** Of the newest scenario that could be read, even if it could not be solved. @type {Outline | undefined} */
  outline;
  /** Long work that waits for the user's word. @type {{ scenario: Json, seconds: number } | undefined} */
  held;
  /** The answer on the Size tab, for lessons, headlines and exports. @type {Sized | undefined} */
  sized;
  /** A message about the page as a whole, such as a link that could not be opened. */
  notice = "";
  /** What the last edit did beside the obvious. The next edit clears it. */
  remark = "";
  /** The page was opened with no link, and still shows that first example. */
  isWelcoming = false;
  /** The listeners are being told of an edit, and not of an undo or another view. */
  isEditing = false;
  /** Hands a dropped file to the trace tab, which sets this when it is first shown. @type {(file: File) => void} */
  takeTrace = () => {};

  /** @param {Model[]} models @param {Pool} solver Solves the view's own scenario, so that no study can delay it. */
  constructor(models, solver) {
    setFirstModels(models);
    /** The later program's join them when it has been loaded. */
    this.models = models;
    this.solver = solver;
    this.pool = new Pool(Math.min(Math.max(navigator.hardwareConcurrency || 2, 2), 8));
    this.home = presetView(models[0].name, models[0].about.presets[0]);
    this.store = new Store(this.home, () => this.notify());
    /** What Reset goes back to. */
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

  /** The last good result and those of the pins, under the names that a legend gives them. @returns {Solved[]} */
  get allSolved() {
    const { solved, view } = this;
    if (!solved) return [];
    const pins = this.pins.filter((pin) => "report" in pin);
    const given = givenNames(this, view, solved, pins);
    const all = [solved, ...pins].map((own, index) => ({ ...own, name: given[index], shortName: given[index] }));
    return legendNames(this, all, view.typed_in).map((name, index) => ({ ...all[index], name }));
  }

  /**
   * A scenario's model, with the results that only some scenarios have, such as those of a third source. They come
   * from `outline`, or else from the scenarios on show, where the view's own names go before those of its pins.
   * @param {Json} scenario @param {Outline} [outline] @returns {Model}
   */
  modelOf(scenario, outline) {
    const model = this.models.find(({ name }) => name === scenario.model) ?? this.models[0];
    const pins = this.pins.flatMap((pin) => ("outline" in pin && pin.scenario.model === model.name ? pin.outline : []));
    const shown = this.view.scenario.model === model.name ? [this.outline, this.solved?.outline, ...pins] : pins;
    const outlines = outline ? [outline] : shown;
    const measures = firstOfEach(
      outlines.flatMap((own) => own?.own.measures ?? []),
      ({ name }) => name,
    );
    const plots = firstOfEach(
      outlines.flatMap((own) => own?.own.plots ?? []),
      ({ title }) => title,
    );
    if (!measures.size && !plots.size) return model;
    const own = outlines.find(Boolean)?.own;
    return {
      ...model,
      fields: model.fields.map((field) =>
        field.kind === "parameters" ? { ...field, ranges: own?.parameters } : field,
      ),
      time: own?.time ?? model.time,
      occupancy: own?.occupancy ?? model.occupancy,
      measures: [...model.measures, ...measures.values()],
      plots: [...model.plots, ...plots.values()],
    };
  }

  /** For a study, which may end before the view's own solve has told what the scenario has. @param {Json} scenario @param {Job} job */
  async describe(scenario, { signal }) {
    return this.modelOf(scenario, await this.pool.run({ op: "outline", scenario }, { signal }));
  }

  /** Adds the models that the first chart does not need. */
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

  /** @param {() => void} listener Called after any change to the view or the results. */
  listen(listener) {
    this.#listeners.push(listener);
  }

  /** @param {() => void} forget Called when the subject changes, to drop all that was worked out for the last one. */
  onNewSubject(forget) {
    this.#forgetters.push(forget);
  }

  notify() {
    const [seen, { view }] = [this.#seen, this];
    this.#seen = view;
    const subjectOf = (/** @type {View} */ { scenario, title, note, step }) => [scenario.model, title, note, step];
    // Undo can lead from one example back to another. Typing a title leads nowhere.
    if (!seen || (seen.scenario !== view.scenario && !isSame(subjectOf(seen), subjectOf(view)))) {
      this.subject++;
      Object.assign(this, { solved: undefined, pins: [], outline: undefined, refused: undefined, sized: undefined });
      [this.beforeTyping, this.isWelcoming] = [undefined, view === this.home];
      for (const forget of this.#forgetters) forget();
    }
    for (const listener of this.#listeners) listener();
  }

  /**
   * Takes a view in which the user has changed the scenario or typed a quantity.
   * @param {View} view @param {string} [control] Names a control whose quick changes merge. @param {View} [base] What `view` was made from.
   */
  edit(view, control, base = this.view) {
    this.isEditing = true;
    const after = edited(this.model, base, view);
    this.remark = noticeOfTimeUnit(this.model, base, view, after) ?? "";
    this.store.set(after, control);
    this.isEditing = false;
    if (this.remark) this.notify();
  }

  /** Goes back to an earlier scenario of the same subject. @param {NonNullable<View["original"]>} earlier */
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

  /** @param {Json} scenario @param {Job} job @returns {Promise<{ outline: Outline, report: Result }>} */
  async solve(scenario, job, pool = this.pool) {
    const key = JSON.stringify(scenario);
    const result = this.#cache.get(key) ?? (await pool.run({ op: "solve", scenario }, job));
    this.#cache.delete(key);
    this.#cache.set(key, result);
    if (this.#cache.size > CACHED_RESULTS) this.#cache.delete([...this.#cache.keys()][0]);
    return result;
  }

  /** Opens a link, or the text or bytes of a file. Throws if it is not a view. @param {string | Uint8Array} source */
  openSource(source) {
    return this.open(checked(open(source)));
  }

  /** Opens what the address bar shows. @param {boolean} isFirst */
  async openAddress(isFirst) {
    this.store.forgetAddress();
    try {
      await this.open(location.hash.length > 1 ? checked(open(location.hash)) : this.home, (view) =>
        this.store.arrive(view, isFirst),
      );
    } catch (error) {
      this.tell(`This link could not be opened, so another scenario is shown. ${messageOf(error)}`);
    }
  }

  /** Shows a view that the user has not built, holding back long work. @param {View} view @param {(view: View) => void} [show] */
  async open(view, show = (view) => this.store.set(view)) {
    const opening = ++this.#opening;
    document.body.ariaBusy = "true";
    const seconds = await this.#estimate(view).finally(
      () => opening === this.#opening && (document.body.ariaBusy = null),
    );
    if (opening !== this.#opening) return;
    this.held = seconds > ASK_SECONDS ? { scenario: view.scenario, seconds } : undefined;
    this.remark = "";
    [this.notice, this.start, this.#seen] = ["", view, undefined];
    show(view);
  }

  /** @param {View} view */
  async #estimate(view) {
    const views = [view, ...(view.lesson?.steps.map((step) => step.view) ?? [])];
    const scenarios = views.flatMap((own) => [own, ...(own.pins ?? [])].map(({ scenario }) => scenario));
    if (scenarios.some((scenario) => programOf(scenario) !== "web")) await this.loadAllModels();
    const studies = {
      sweep: { sweep: view.sweep },
      size: { size: view.size },
      simulate: { arrivals: view.arrivals },
      methods: { arrivals: view.arrivals },
      transient: { until: view.until },
    };
    const study = Object.entries(studies).find(([tab]) => tab === view.tab)?.[1];
    const methods =
      view.tab === "methods"
        ? methodsOf(this.modelOf(view.scenario)).map(([method]) => ({ scenario: { ...view.scenario, method } }))
        : [];
    const pins = (view.pins ?? []).map(({ scenario }) => ({
      scenario,
      sweep: view.tab === "sweep" ? view.sweep && { ...view.sweep, by: undefined, simulate: false } : undefined,
    }));
    // The solver's worker may be busy with the last view, but at the start it is the only one running.
    const pool = this.subject ? this.pool : this.solver;
    const estimates = [{ scenario: view.scenario, ...study }, ...pins, ...methods].map((request) =>
      pool.run({ op: "estimate", ...request }).catch((error) => {
        // A fault in a field is shown beside that field. Without a model there is no form to show it in.
        if (
          request.scenario === view.scenario &&
          error instanceof Refusal &&
          ["/model", "/version"].includes(error.field)
        )
          throw error;
        return 0;
      }),
    );
    return (await Promise.all(estimates)).reduce((sum, seconds) => sum + seconds, 0);
  }
}

/** A model's ways of solving, if it has several. @param {Model} model */
export function methodsOf(model) {
  const field = model.fields.find(({ key }) => key === "method");
  return field?.kind === "choice" ? field.options : [];
}

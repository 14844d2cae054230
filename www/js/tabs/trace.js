// From a user's trace to a model: read it, describe it, fit it, replay it. The file stays in this browser and in no link.
import { Figure } from "../charts/figure.js";
import { lossChart, TRACE_PLOTS, traceChart } from "../charts/trace.js";
import { button, filePicker, fill, h, labelled, messageOf, refill, select, setAlert, toggle } from "../dom.js";
import { pretty } from "../format.js";
import { numberInput, parsedInput } from "../form/settings.js";
import { loadTrace } from "../trace-file.js";
import { CHART_RESET, viewOf } from "../view.js";
import { readQuantity } from "../wasm.js";
import { Task } from "../work/task.js";
import { askOfTraces } from "../work/traces.js";

const PHASES = [2, 3, 4, 6, 8, 12, 16];

/**
 * @typedef {import("../../traces.js").TraceDescription} Described
 * @typedef {import("../../traces.js").Fitted} Fitted
 * @typedef {import("../../traces.js").Comparison} Replayed
 */

/** @param {TraceCurves["measures"]} measures */
const figuresOf = ({ rate, scv, correlation }) =>
  `rate ${pretty(rate, 7)} per s, scv ${pretty(scv, 7)}, correlation ${correlation === undefined ? "none" : pretty(correlation, 3)}`;

/** @param {string} name @param {Described} described */
function summary(name, { read, seconds, curves }) {
  const skipped = read.skipped.map(
    ({ reason, rows, first_line }) => `${rows} skipped (${reason}, first on line ${first_line})`,
  );
  return [
    h(
      "p",
      {},
      h("strong", {}, name),
      `: ${[`${read.rows} rows of “${read.column}”, as ${read.kind}${read.kind === "counts" ? "" : ` in ${read.unit}`}`, ...skipped].join("; ")}. ${read.notes.join(" ")}`,
    ),
    h("p", {}, h("strong", {}, "Trace"), `: ${figuresOf(curves.measures)}, over ${pretty(seconds)} s.`),
  ];
}

/** @param {import("../app.js").App} app @returns {Tab} */
export function traceTab(app) {
  const figure = new Figure(app);
  const [reading, fitting, segments] = [
    h("div", { class: "contents" }),
    h("div", { class: "toolbar" }),
    h("div", { class: "segments", role: "group", "aria-label": "Chart" }),
  ];
  const [read, fitLine, refusal] = [h("div"), h("p"), h("p", { class: "refusal" })];
  const outputs = h(
    "div",
    { class: "tab", hidden: true },
    h("div", { class: "summary" }, read, fitLine),
    fitting,
    h("div", { class: "toolbar" }, segments, figure.tools),
    figure.element,
  );
  const pasted = h("textarea", { rows: 6, "aria-label": "Pasted trace", placeholder: "time\n0.000\n0.013\n0.014\n…" });
  const invitation = h(
    "div",
    { class: "invitation" },
    h("h2", {}, "Drop a trace here, or paste one"),
    h(
      "p",
      {},
      "Timestamps, gaps or counts per interval, as CSV, TSV, plain columns, pcap or pcapng. The file never leaves this browser.",
    ),
    pasted,
    button("Read the pasted text", () => load("Pasted text", new Blob([pasted.value]))),
  );
  /** @type {{ id: number, name: string, bytes: Uint8Array, columns: string[] } | undefined} */
  let file;
  /** @type {Record<string, string | number | undefined>} */
  let options = {};
  let settings = { phases: 2, tune: true, load: 0.8 };
  /** Each stage is kept with what it depends on, so that a new load does not repeat the fit. */
  /** @type {{ described?: Described, fitted?: Fitted, replayed?: Replayed, keys: string[] }} */
  const results = { keys: [] };

  /** @param {string} name @param {Blob} blob */
  const load = async (name, blob) => {
    try {
      file = { ...(await loadTrace(blob)), id: (file?.id ?? 0) + 1, name };
      options = {};
      setAlert(refusal, "");
      update();
    } catch (error) {
      setAlert(refusal, messageOf(error));
    }
  };

  const draw = () => {
    const { described, fitted, replayed } = results;
    const name =
      Object.keys(TRACE_PLOTS).find((name) => name === app.view.plot) ?? (app.view.plot === "loss" ? "loss" : "rate");
    const choices = [
      ...Object.entries(TRACE_PLOTS).map(([name, { label }]) => [name, label]),
      ["loss", "Loss by capacity"],
    ];
    refill(segments, name, () =>
      choices.map(([plot, label]) => toggle(label, plot === name, () => app.store.change({ plot, ...CHART_RESET }))),
    );
    if (!described) return;
    fill(
      fitLine,
      h("strong", {}, "Fit"),
      fitted ? ` by ${fitted.method}: ${figuresOf(fitted.fitted)}.` : `: ${described.unfit ?? "under way"}.`,
    );
    const chart =
      name === "loss"
        ? lossChart(replayed?.rows ?? [])
        : traceChart(/** @type {keyof typeof TRACE_PLOTS} */ (name), described.curves, fitted?.curves);
    figure.show(
      {
        ...chart,
        input: {
          title: `${chart.y.title}, from ${file?.name}`,
          sentence: `Trace: ${file?.name}${name === "loss" ? `, through one server with fixed service at load ${settings.load}` : ""}`,
        },
      },
      [...(fitted?.warnings ?? []), ...(replayed?.warnings ?? [])],
    );
    controls();
  };

  const task = new Task(
    "Working on the trace",
    [outputs],
    async (
      /** @type {{ id: number, options: object } & typeof settings} */ { id, options, phases, tune, load },
      job,
    ) => {
      const [name, bytes] = [file?.name ?? "", file?.bytes];
      const keys = [
        [id, options],
        [id, options, phases, tune],
      ].map((key) => JSON.stringify(key));
      if (results.keys[0] !== keys[0] || !results.described) {
        results.described = await askOfTraces({ op: "describe", options }, job, bytes);
        results.keys = [keys[0]];
      }
      const described = /** @type {Described} */ (results.described);
      if (results.keys[1] !== keys[1]) results.fitted = undefined;
      results.replayed = undefined;
      fill(read, summary(name, described));
      [outputs.hidden, invitation.hidden] = [false, true];
      task.showPartial();
      draw();
      if (!described.unfit) results.fitted ??= await askOfTraces({ op: "fit", options, phases, tune }, job, bytes);
      results.keys = keys;
      results.replayed = await askOfTraces(
        { op: "replay", options, load, arrivals: results.fitted?.arrivals },
        job,
        bytes,
      );
      draw();
    },
  );

  /** Opens a model with the fit as its traffic. Its time unit is chosen to give the model's usual rate. @param {Model} model */
  const use = async ({ name, about: { trace } }) => {
    const { fitted, described } = results;
    if (!trace || !fitted || !described) return;
    const seconds = Number(((trace.rate ?? settings.load) / described.curves.measures.rate).toPrecision(7));
    const process = await askOfTraces({ op: trace.rate ? "mmbp" : "map", arrivals: fitted.arrivals, seconds });
    const traffic = trace.count ? [{ count: trace.count, ...process }] : process;
    await app.open(viewOf(name, { ...trace.scenario, [trace.field]: traffic, units: { time: "s", length: seconds } }));
  };

  /** @param {Partial<typeof settings>} changes */
  const set = (changes) => {
    settings = { ...settings, ...changes };
    update();
  };
  /** @param {string} key @param {string | number | undefined} value */
  const correct = (key, value) => {
    options = { ...options, [key]: value || undefined };
    update();
  };
  /** @param {string} label @param {string} key @param {[string, string][]} choices */
  const menu = (label, key, choices) =>
    labelled(
      label,
      select([["", "Detect"], ...choices], String(options[key] ?? ""), (value) => correct(key, value)),
    );
  const same = (/** @type {string[]} */ ...words) =>
    words.map((word) => /** @type {[string, string]} */ ([word, word]));

  const takeInterval = (/** @type {string} */ text) => {
    const reading = readQuantity(text, "time", { seconds: 1 });
    if (!("value" in reading)) throw new Error("give a length of time, such as 5 min");
    correct("interval", reading.value);
  };

  const controls = () => {
    const isCounts = (options.kind ?? results.described?.read.kind) === "counts";
    refill(reading, [file?.id, options, isCounts], () =>
      !file?.columns.length
        ? []
        : [
            menu(
              "Column",
              "column",
              file.columns.map((title, index) => [String(index + 1), title]),
            ),
            menu("Holds", "kind", same("timestamps", "gaps", "counts")),
            menu("Unit", "unit", same("s", "ms", "us", "ns", "min", "h", "d")),
            menu("Decimal mark", "decimal", same("point", "comma")),
            isCounts && labelled("Interval", parsedInput(app, String(options.interval ?? ""), takeInterval, "s")),
          ],
    );
    const usable = results.fitted ? app.models.filter(({ about }) => about.trace) : [];
    refill(fitting, [settings, usable.length], () => [
      labelled(
        "Phases",
        select(
          PHASES.map((count) => [String(count), count === 2 ? "2, by moments" : `${count}, by EM`]),
          String(settings.phases),
          (phases) => set({ phases: Number(phases) }),
        ),
      ),
      settings.phases > 2 && toggle("Tune to replay", settings.tune, (tune) => set({ tune })),
      labelled(
        "Load",
        numberInput(app, settings.load, (load) => set({ load })),
      ),
      usable.length > 0 && h("span", { class: "use" }, "Use the fit in:"),
      usable.map((model) =>
        button(model.about.title, () => use(model).catch((error) => setAlert(refusal, messageOf(error)))),
      ),
    ]);
  };
  const update = () => {
    controls();
    if (file) task.request({ id: file.id, options, ...settings });
    draw();
  };

  const example = async () =>
    load("Generated example (simulated, not measured)", new Blob([await askOfTraces({ op: "example" })]));
  const paste = () => {
    invitation.hidden = false;
    pasted.focus();
  };
  app.takeTrace = (dropped) => load(dropped.name, dropped);
  return {
    element: h(
      "div",
      { class: "tab" },
      h(
        "div",
        { class: "toolbar" },
        filePicker("Pick a trace", (picked) => load(picked.name, picked)),
        button("Paste", paste),
        button("Generated example", example),
        reading,
      ),
      refusal,
      task.element,
      invitation,
      outputs,
    ),
    update,
    leave: () => task.pause(),
    chart: () => figure.chart,
  };
}

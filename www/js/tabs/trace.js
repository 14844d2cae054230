// From a user's trace to a model: read it, describe it, fit it, replay it. The file stays in this browser and in no link.
import { Figure } from "../charts/figure.js";
import { lossChart, TRACE_PLOTS, traceChart, waitChart } from "../charts/trace.js";
import { button, filePicker, fill, h, labelled, messageOf, refill, select, setAlert, toggle } from "../dom.js";
import { numberInput, parsedInput, unlessWhole } from "../form/settings.js";
import { plain, pretty } from "../format.js";
import { corrections, question } from "../trace/corrections.js";
import { columnsOf, loadTrace } from "../trace/file.js";
import { firstLines, fitSummary, readingSummary, scaleFor } from "../trace/summary.js";
import { CHART_RESET, isObject, viewOf } from "../view.js";
import { readQuantity, Refusal } from "../wasm.js";
import { Task } from "../work/task.js";
import { askOfTraces, warmTraces } from "../work/traces.js";

const PHASES = [2, 3, 4, 6, 8, 12, 16];
const CHARTS = [
  ...Object.entries(TRACE_PLOTS).map(([name, { label }]) => [name, label]),
  ["loss", "Loss by capacity"],
  ["wait", "Wait by capacity"],
];

/**
 * @typedef {import("../../traces.js").TraceDescription} Described
 * @typedef {import("../../traces.js").Fitted} Fitted
 * @typedef {import("../../traces.js").Comparison} Replayed
 */

/** Unless a load is given, sizes that are lengths of time are served as long as they were. @param {{ load?: number, servers: number }} settings @param {Described | undefined} described */
function queueOf({ load, servers }, described) {
  const [rate, seconds] = [described?.curves.measures.rate ?? 1, described?.read.sizes?.seconds];
  const own = load ?? (seconds ? (rate * seconds) / servers : 0.8);
  return { load: own, servers, service: (own * servers) / rate };
}

/** Opens a model with the fit as its traffic. Its time unit is chosen to give the model's usual rate. @param {import("../app.js").App} app @param {Model} model @param {Fitted} fitted @param {{ load: number, servers: number }} queue */
async function openWithFit(
  app,
  { name, about: { trace } },
  { arrivals, measures, service, trace_check },
  { load, servers },
) {
  if (!trace) return;
  const seconds = Number(((trace.rate ?? load) / measures.rate).toPrecision(7));
  const process = await askOfTraces({ op: trace.rate ? "mmbp" : "map", arrivals, seconds });
  const traffic = trace.count ? [{ count: trace.count, ...process }] : process;
  const takesLaw = isObject(trace.scenario.service);
  const own = {
    [trace.field]: traffic,
    ...(takesLaw && { service }),
    trace_check,
    units: { time: "s", length: seconds },
  };
  await app.open(viewOf(name, { ...trace.scenario, ...own }));
  const dropped = [
    servers > 1 &&
      `This model has one server, not ${servers}. It works ${servers} times as fast, so its waits are not those of your queue: replay gives those.`,
    service.scv && !takesLaw && "This model serves every packet in the same time, so the trace's sizes are left out.",
  ];
  if (dropped.some(Boolean)) app.tell(dropped.filter(Boolean).join(" "));
}

/** @param {import("../app.js").App} app @returns {Tab} */
export function traceTab(app) {
  warmTraces();
  const figure = new Figure(app);
  const [reading, fitting, segments] = [
    h("div", { class: "toolbar corrections" }),
    h("div", { class: "toolbar" }),
    h("div", { class: "segments", role: "group", "aria-label": "Chart" }),
  ];
  const [read, fitLine, asking, refusal] = [
    h("div"),
    h("div"),
    h("div", { class: "doubt" }),
    h("p", { class: "refusal" }),
  ];
  const uses = h("div", { class: "toolbar" });
  const outputs = h(
    "div",
    { class: "beside even", hidden: true },
    h("div", { class: "summary", tabindex: 0, role: "region", "aria-label": "What was read" }, read, fitLine, uses),
    h("div", { class: "tab" }, fitting, h("div", { class: "toolbar" }, segments, figure.tools), figure.element),
  );
  const pasted = h("textarea", { rows: 6, "aria-label": "Pasted trace", placeholder: "time\n0.000\n0.013\n0.014\n…" });
  const invitation = h(
    "div",
    { class: "invitation" },
    h("h2", {}, "Drop a trace here, or paste one"),
    h(
      "p",
      {},
      "Server logs, CSV, JSON Lines, xlsx, pcap or pcapng, packed or not: timestamps, gaps or counts per interval. The file never leaves this browser.",
    ),
    pasted,
    button("Read the pasted text", () => load("Pasted text", new Blob([pasted.value]))),
  );
  /** @type {{ id: number, name: string, bytes: Uint8Array } | undefined} */
  let file;
  let loads = 0;
  /** @type {TraceOptions} */
  let options = {};
  /** @type {{ phases?: number, tune: boolean, load?: number, servers: number }} */
  let settings = { tune: true, servers: 1 };
  /** Each stage is kept with what it depends on, so that a new load does not repeat the fit. */
  /** @type {{ columns: import("../../traces.js").Column[], described?: Described, fitted?: Fitted, replayed?: Replayed, keys: string[] }} */
  let results = { columns: [], keys: [] };

  /** Nothing of another file or another reading stays in sight. */
  const forget = (/** @type {typeof results.columns} */ columns) => {
    results = { columns, keys: [] };
    outputs.hidden = true;
    fill(asking);
  };
  /** @param {string} name @param {Blob} blob */
  const load = async (name, blob) => {
    const id = ++loads;
    task.stop();
    file = undefined;
    forget([]);
    try {
      const bytes = await loadTrace(blob);
      if (id !== loads) return;
      [file, options] = [{ bytes, id, name }, {}];
      setAlert(refusal, "");
    } catch (error) {
      setAlert(refusal, `${name}: ${messageOf(error)}`);
    }
    update();
  };

  const draw = () => {
    const { described, fitted, replayed } = results;
    const name = CHARTS.find(([name]) => name === app.view.plot)?.[0] ?? "rate";
    refill(segments, name, () =>
      CHARTS.map(([plot, label]) => toggle(label, plot === name, () => app.store.change({ plot, ...CHART_RESET }))),
    );
    controls();
    if (!described) return;
    fill(fitLine, fitSummary(fitted, described.unfit));
    const [rows, isReplay] = [replayed?.rows ?? [], !(name in TRACE_PLOTS)];
    const seconds = name === "wait" ? (replayed?.service_seconds ?? 1) : described.seconds / 5;
    const time = { name: scaleFor(seconds).name, seconds: seconds * scaleFor(seconds).one };
    const chart = isReplay
      ? name === "loss"
        ? lossChart(rows)
        : waitChart(rows, time)
      : traceChart(/** @type {keyof typeof TRACE_PLOTS} */ (name), time, described.curves, fitted?.curves);
    const { first, last, keep, sizes } = described.read;
    const service = sizes?.scv ? `service in proportion to ${sizes.column}` : "fixed service";
    const servers = replayed?.servers === 1 ? "one server" : `${replayed?.servers} servers`;
    const queue = isReplay && replayed ? `, through ${servers} with ${service} at load ${pretty(replayed.load)}` : "";
    const verdict = fitted && fitted.verdict !== "agrees" ? `. The fit is ${fitted.verdict}` : "";
    const sentence = `Trace: ${file?.name}${keep ? `, ${keep}` : ""}, from ${first} to ${last}${queue}${verdict}`;
    figure.show(
      { ...chart, input: { title: `${chart.y.title}, from ${file?.name}`, sentence } },
      isReplay ? replayed?.warnings : [],
    );
  };

  /** @param {Uint8Array} bytes @param {TraceOptions} options @param {Running} job */
  const describe = async (bytes, options, job) => {
    const [columns, described] = await Promise.allSettled([
      columnsOf(bytes, options),
      askOfTraces({ op: "describe", options }, job, bytes),
    ]);
    job.signal.throwIfAborted();
    forget(columns.status === "fulfilled" && columns.value.length ? columns.value : results.columns);
    if (described.status === "fulfilled") return described.value;
    if (!(described.reason instanceof Refusal)) throw described.reason;
    fill(asking, h("p", {}, h("strong", {}, file?.name)), question(described.reason, correct), firstLines(bytes));
    controls();
  };

  /** @param {{ id: number, options: TraceOptions } & typeof settings} input @param {Running} job */
  const work = async ({ id, options, phases, tune, load, servers }, job) => {
    if (file?.id !== id) return;
    const { name, bytes } = file;
    const keys = [
      [id, options],
      [id, options, phases, tune],
    ].map((key) => JSON.stringify(key));
    const described = (results.keys[0] === keys[0] && results.described) || (await describe(bytes, options, job));
    if (!described) return;
    const own = Object.assign(results, { described, replayed: undefined });
    if (own.keys[1] !== keys[1]) Object.assign(own, { fitted: undefined, keys: [keys[0]] });
    fill(read, readingSummary(name, described));
    [outputs.hidden, invitation.hidden] = [false, true];
    task.showPartial();
    draw();
    if (!described.unfit) own.fitted ??= await askOfTraces({ op: "fit", options, phases, tune }, job, bytes);
    own.keys = keys;
    draw();
    const replayed = await askOfTraces(
      {
        op: "replay",
        options,
        load: queueOf({ load, servers }, described).load,
        servers,
        arrivals: own.fitted?.arrivals,
      },
      job,
      bytes,
    );
    Object.assign(own, { replayed });
    draw();
  };
  const task = new Task("Working on the trace", [outputs], work);

  /** @param {Partial<typeof settings>} changes */
  const set = (changes) => {
    settings = { ...settings, ...changes };
    update();
  };
  /** @type {import("../trace/corrections.js").Correct} */
  const correct = (key, value) => {
    options = { ...options, [key]: value || undefined };
    update();
  };

  const controls = () => {
    const { columns, described, fitted } = results;
    const read = described?.read;
    refill(reading, [file?.id, options, columns, read?.kind, read?.first, read?.last], () =>
      file ? corrections(app, columns, options, read, correct) : [],
    );
    const usable = fitted ? app.models.filter(({ about }) => about.trace) : [];
    const use = (/** @type {Model} */ model) =>
      results.fitted &&
      openWithFit(app, model, results.fitted, queueOf(settings, results.described)).catch((error) =>
        setAlert(refusal, messageOf(error)),
      );
    /** @type {[string, string][]} */
    const phases = PHASES.map((count) => [String(count), count === 2 ? "2, by moments" : String(count)]);
    const { load, service } = queueOf(settings, described);
    const scale = scaleFor(service);
    const takeService = (/** @type {string} */ text) => {
      const time = readQuantity(/\p{L}|:/u.test(text) ? text : `${text} ${scale.name}`, "time", { seconds: 1 });
      if ("value" in time) set({ load: (load * time.value) / service });
    };
    refill(fitting, [settings, service], () => [
      labelled(
        "Phases",
        select([["", "Best found"], ...phases], String(settings.phases ?? ""), (phases) =>
          set({ phases: Number(phases) || undefined }),
        ),
      ),
      settings.phases !== 2 && toggle("Tune to replay", settings.tune, (tune) => set({ tune })),
      labelled(
        "Load",
        numberInput(app, Number(load.toPrecision(4)), (load) => set({ load })),
      ),
      labelled("Mean service", parsedInput(app, plain(scale.show(1), 4), takeService, scale.name)),
      labelled(
        "Servers",
        numberInput(app, settings.servers, (servers) => set({ servers }), unlessWhole(1, 50_000)),
      ),
    ]);
    refill(uses, usable.length, () => [
      usable.length > 0 && h("strong", {}, "Use the fit in:"),
      usable.map((model) => button(model.about.title, () => use(model))),
    ]);
  };
  const update = () => {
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
      ),
      reading,
      refusal,
      asking,
      task.element,
      invitation,
      outputs,
    ),
    update,
    leave: () => task.pause(),
    chart: () => (outputs.hidden ? undefined : figure.chart),
  };
}

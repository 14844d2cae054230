// The controls that correct how a trace is read, and the question that the reader asks when it cannot tell.
import { button, h, labelled, refill, select } from "../dom.js";
import { parsedInput } from "../form/settings.js";
import { readDuration } from "./durations.js";

/** @import { Column, Reading } from "../../traces.js" */
/** @import { Refusal } from "../wasm.js" */
/** @import { Analysis } from "./analysis.js" */
/** @typedef {(key: string, value: string | number | undefined) => void} Correct Sets one of the reader's options. */
/** @typedef {{ app: App, options: TraceOptions, correct: Correct }} Correcting */
/** @typedef {[value: string, label: string]} Choice */

/**
 * By the key of the reader's option.
 * @type {Record<string, string>}
 */
const LABELS = {
  column: "Column",
  kind: "Holds",
  unit: "Unit",
  decimal: "Decimal mark",
  dates: "Dates",
  interval: "Interval",
  sizes: "Sizes",
  keep: "Rows",
  from: "From",
  to: "To",
  sheet: "Sheet",
};
/**
 * The label of each value, for the options whose values are the same for every file.
 * @type {Record<string, Record<string, string>>}
 */
const CHOICES = {
  kind: { timestamps: "timestamps", gaps: "interarrival times", counts: "counts" },
  unit: { s: "seconds", ms: "ms", us: "µs", ns: "ns", min: "minutes", h: "hours", d: "days" },
  decimal: { point: "point", comma: "comma" },
  dates: { dmy: "day first", mdy: "month first", ymd: "year first" },
};
const LONGEST_EXAMPLE = 24;
/** How much of a file is shown beside a question. */
const SHOWN = { bytes: 2000, lines: 4, charactersPerLine: 200 };

/** @param {TraceOptions} options @param {string} key */
const textOf = (options, key) => String(options[/** @type {keyof TraceOptions} */ (key)] ?? "");

/** @param {Correcting} correcting @param {string} key @param {Choice[]} choices */
function menu({ options, correct }, key, choices = Object.entries(CHOICES[key])) {
  const chosen = textOf(options, key);
  /** @type {Choice[]} */
  const unlisted = chosen && choices.every(([value]) => value !== chosen) ? [[chosen, chosen]] : [];
  const element = select([["", "Detect"], ...unlisted, ...choices], chosen, (value) => correct(key, value));
  return labelled(LABELS[key], element);
}

/**
 * The box for one end of the part of the trace that is used.
 * @param {Correcting} correcting
 * @param {"from" | "to"} key
 * @param {string | undefined} present That end as it is now.
 */
function endBox({ app, options, correct }, key, present) {
  const box = parsedInput(app, textOf(options, key), (text) => correct(key, text.trim()));
  Object.assign(box.querySelector("input") ?? {}, {
    placeholder: present ?? "",
    title: "A time, or a length such as 2 h after the first arrival",
  });
  box.classList.add("wide");
  return labelled(LABELS[key], box);
}

/** @param {Correcting} correcting */
function sheetBox({ app, options, correct }) {
  const box = parsedInput(app, textOf(options, "sheet"), (text) => correct("sheet", text));
  return labelled(LABELS.sheet, box);
}

/**
 * The box for the length of the intervals in which arrivals were counted.
 * @param {Correcting} correcting
 */
function intervalBox({ app, options, correct }) {
  const take = (/** @type {string} */ text) => {
    if (!text.trim()) return correct("interval", undefined);
    const duration = readDuration(text);
    if (!duration) throw new Error("give a length of time, such as 5 min");
    correct("interval", duration.seconds);
  };
  return labelled(LABELS.interval, parsedInput(app, textOf(options, "interval"), take, "s"));
}

/** @param {Column[]} columns @returns {Choice[]} */
function columnChoices(columns) {
  const filled = columns.filter(({ example }) => example);
  return filled.map(({ title, example }) => [title, `${title}: ${example.slice(0, LONGEST_EXAMPLE)}`]);
}

/**
 * The filters that can keep a part of the rows, such as "status=200".
 * @param {Column[]} columns
 * @returns {Choice[]}
 */
function filterChoices(columns) {
  const filters = columns.flatMap(({ title, values }) => values.map((value) => `${title}=${value}`));
  return filters.map((filter) => [filter, filter]);
}

/** @param {Correcting} correcting @param {Column[]} columns @param {Reading | undefined} read */
function controls(correcting, columns, read) {
  const { options } = correcting;
  const numberColumns = columns.filter(({ is_number }) => is_number);
  const filters = filterChoices(columns);
  // A packet capture has no columns, and its times need no correcting.
  const isTable = columns.length > 0;
  return [
    isTable && menu(correcting, "column", columnChoices(columns)),
    isTable && ["kind", "unit", "decimal", "dates"].map((key) => menu(correcting, key)),
    options.sheet && sheetBox(correcting),
    (options.kind ?? read?.kind) === "counts" && intervalBox(correcting),
    menu(correcting, "sizes", [["none", "All alike"], ...columnChoices(numberColumns)]),
    (filters.length > 0 || options.keep) && menu(correcting, "keep", [["all", "All"], ...filters]),
    endBox(correcting, "from", read?.first),
    endBox(correcting, "to", read?.last),
  ];
}

/**
 * A refusal, with a button for each answer that would settle it.
 * @param {Refusal} refusal
 * @param {Correct} correct
 */
function questionElements(refusal, correct) {
  const { field, choices } = refusal;
  const message = field in LABELS ? refusal.naming(`“${LABELS[field]}”`) : refusal.message;
  const answers = choices.map((choice) =>
    button(CHOICES[field]?.[choice] ?? choice, () => correct(field, choice), { class: "primary" }),
  );
  return [
    h("p", { role: "alert", class: answers.length ? "" : "refusal" }, message),
    answers.length > 0 && h("div", { class: "toolbar" }, answers),
  ];
}

/**
 * The start of a file, to answer a question by. A binary file, which has zero bytes, shows nothing.
 * @param {Uint8Array} bytes
 */
function firstLines(bytes) {
  const head = bytes.subarray(0, SHOWN.bytes);
  if (head.includes(0)) return undefined;
  const lines = new TextDecoder().decode(head).split(/\r\n?|\n/, SHOWN.lines);
  return h("pre", {}, lines.map((line) => line.slice(0, SHOWN.charactersPerLine)).join("\n"));
}

/** @param {App} app @param {Correct} correct */
export function createCorrections(app, correct) {
  const menus = h("div", { class: "toolbar corrections" });
  const question = h("div", { class: "doubt" });
  /** @param {Analysis | undefined} analysis @param {number} fileNumber @param {TraceOptions} options */
  const show = (analysis, fileNumber, options) => {
    const read = analysis?.described?.read;
    refill(menus, [fileNumber, options, analysis?.columns, read?.kind, read?.first, read?.last], () =>
      analysis ? controls({ app, options, correct }, analysis.columns, read) : [],
    );
    refill(question, [fileNumber, analysis?.options, analysis?.question?.message], () => {
      if (!analysis?.question) return [];
      const fileName = h("p", {}, h("strong", {}, analysis.name));
      return [fileName, questionElements(analysis.question, correct), firstLines(analysis.bytes)];
    });
  };
  return { menus, question, show };
}

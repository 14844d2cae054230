// The controls that correct how a trace is read, and the reader's questions.
import { button, h, labelled, select } from "../dom.js";
import { parsedInput } from "../form/settings.js";
import { readQuantity } from "../wasm.js";

/** @typedef {(key: string, value: string | number | undefined) => void} Correct */

/** @type {Record<string, string>} */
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
/** @type {Record<string, Record<string, string>>} */
const CHOICES = {
  kind: { timestamps: "timestamps", gaps: "gaps", counts: "counts" },
  unit: { s: "seconds", ms: "ms", us: "µs", ns: "ns", min: "minutes", h: "hours", d: "days" },
  decimal: { point: "point", comma: "comma" },
  dates: { dmy: "day first", mdy: "month first", ymd: "year first" },
};

/** A refusal, with a button for each answer that would settle it. @param {import("../wasm.js").Refusal} refusal @param {Correct} correct */
export function question(refusal, correct) {
  const { field, choices } = refusal;
  const answer = (/** @type {string} */ choice) =>
    button(CHOICES[field]?.[choice] ?? choice, () => correct(field, choice), { class: "primary" });
  return [
    h(
      "p",
      { role: "alert", class: choices.length ? "" : "refusal" },
      field in LABELS ? refusal.naming(`“${LABELS[field]}”`) : refusal.message,
    ),
    choices.length > 0 && h("div", { class: "toolbar" }, choices.map(answer)),
  ];
}

/**
 * @param {import("../app.js").App} app @param {import("../../traces.js").Column[]} columns @param {TraceOptions} options
 * @param {import("../../traces.js").Reading | undefined} read @param {Correct} correct
 */
export function corrections(app, columns, options, read, correct) {
  const chosen = (/** @type {string} */ key) => String(/** @type {Json} */ (options)[key] ?? "");
  /** @param {string} key @param {[string, string][]} choices */
  const menu = (key, choices = Object.entries(CHOICES[key])) => {
    const isListed = !chosen(key) || choices.some(([value]) => value === chosen(key));
    /** @type {[string, string][]} */
    const own = isListed ? [] : [[chosen(key), chosen(key)]];
    return labelled(
      LABELS[key],
      select([["", "Detect"], ...own, ...choices], chosen(key), (value) => correct(key, value)),
    );
  };
  /** @type {(names: string[]) => [string, string][]} */
  const named = (names) => names.map((name) => [name, name]);
  const bound = (/** @type {string} */ key, /** @type {string | undefined} */ example) => {
    const box = parsedInput(app, chosen(key), (text) => correct(key, text.trim()));
    Object.assign(box.querySelector("input") ?? {}, {
      placeholder: example ?? "",
      title: "A time, or a length such as 2 h after the first arrival",
    });
    box.classList.add("wide");
    return labelled(LABELS[key], box);
  };
  const takeInterval = (/** @type {string} */ text) => {
    const reading = text.trim() ? readQuantity(text, "time", { seconds: 1 }) : undefined;
    if (reading && !("value" in reading)) throw new Error("give a length of time, such as 5 min");
    correct("interval", reading?.value);
  };
  const filters = columns.flatMap(({ title, values }) => values.map((value) => `${title}=${value}`));
  /** @type {(columns: import("../../traces.js").Column[]) => [string, string][]} */
  const withExamples = (columns) =>
    columns.filter(({ example }) => example).map(({ title, example }) => [title, `${title}: ${example.slice(0, 24)}`]);
  return [
    columns.length > 0 && [
      menu("column", withExamples(columns)),
      menu("kind"),
      menu("unit"),
      menu("decimal"),
      menu("dates"),
    ],
    options.sheet &&
      labelled(
        LABELS.sheet,
        parsedInput(app, chosen("sheet"), (text) => correct("sheet", text)),
      ),
    (options.kind ?? read?.kind) === "counts" &&
      labelled(LABELS.interval, parsedInput(app, chosen("interval"), takeInterval, "s")),
    menu("sizes", [["none", "All alike"], ...withExamples(columns.filter(({ is_number }) => is_number))]),
    (filters.length > 0 || options.keep) && menu("keep", [["all", "All"], ...named(filters)]),
    bound("from", read?.first),
    bound("to", read?.last),
  ];
}

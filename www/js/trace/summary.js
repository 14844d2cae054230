// What was read from a trace and how it was fitted, laid out so that a misread is plain to see.
import { h } from "../dom.js";
import { pretty } from "../format.js";
import { Units } from "../units.js";

/** @param {TraceCurves["measures"]} measures */
function figuresOf({ rate, scv, correlation }) {
  const hourly = rate < 0.1 ? ` (${pretty(3600 * rate)} per h)` : "";
  return `rate ${pretty(rate, 7)} per s${hourly}, scv ${pretty(scv, 7)}, correlation ${correlation === undefined ? "none" : pretty(correlation, 3)}`;
}

/** In the unit that suits it. @param {number} seconds */
export const scaleFor = (seconds) =>
  new Units({ scenario: { model: "", units: { time: "s", length: seconds } } }).ofMeasure("time units");

/** @param {string} name @param {import("../../traces.js").TraceDescription} described */
export function readingSummary(name, { read, seconds, curves }) {
  const skipped = read.skipped.map(
    ({ reason, rows, first_line }) => `${rows} skipped (${reason}, first on line ${first_line})`,
  );
  const kept = read.keep ? ` with ${read.keep}` : "";
  const rows = `${read.rows} rows of “${read.column}”${kept}, as ${read.kind}${read.kind === "counts" ? "" : ` in ${read.unit}`}`;
  const previewed = read.preview.map(({ line, text, read }) =>
    h("tr", {}, h("th", { scope: "row" }, String(line)), h("td", { class: "raw" }, text), h("td", {}, read)),
  );
  const titles = ["Line", "In the file", "Read as"].map((title) => h("th", { scope: "col" }, title));
  const sizes = read.sizes
    ? ` Sizes from “${read.sizes.column}”: mean ${pretty(read.sizes.mean)}, scv ${pretty(read.sizes.scv, 3)}.`
    : "";
  return [
    h("p", {}, h("strong", {}, name), `: ${[rows, ...skipped].join("; ")}.`),
    h("table", { class: "preview" }, h("thead", {}, h("tr", {}, titles)), h("tbody", {}, previewed)),
    h(
      "p",
      {},
      "From ",
      h("strong", {}, read.first),
      " to ",
      h("strong", {}, read.last),
      `: ${scaleFor(seconds).text(1)}.`,
    ),
    h("p", {}, h("strong", {}, "Trace"), `: ${figuresOf(curves.measures)}.${sizes}`),
    h(
      "div",
      { class: "warnings" },
      read.notes.map((note) => h("p", {}, note)),
    ),
  ];
}

/** @param {import("../../traces.js").Fitted | undefined} fitted @param {string | null} unfit */
export function fitSummary(fitted, unfit) {
  if (!fitted) return [h("p", {}, h("strong", {}, "Fit"), `: ${unfit ?? "under way"}.`)];
  const { method, phases, verdict, trace_check, warnings } = fitted;
  const agreement = `On one server at loads 0.5 to 0.9, its loss is within 2 times of replay. Waits and several servers are not part of that check: see the charts by capacity. The trace is too short to check a loss below ${pretty(trace_check.least_loss, 2)}.`;
  return [
    h(
      "p",
      {},
      h("strong", {}, "Fit"),
      ` by ${method}, ${phases} phase${phases > 1 ? "s" : ""}: ${figuresOf(fitted.fitted)}. `,
      verdict === "agrees" && agreement,
    ),
    h(
      "div",
      { class: "warnings" },
      warnings.map((warning) => h("p", {}, warning)),
    ),
  ];
}

/** The start of a text, to answer a question by. @param {Uint8Array} bytes */
export function firstLines(bytes) {
  const head = bytes.subarray(0, 2000);
  const lines = new TextDecoder().decode(head).split(/\r\n?|\n/, 4);
  return !head.includes(0) && h("pre", {}, lines.map((line) => line.slice(0, 200)).join("\n"));
}

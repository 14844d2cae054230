// What was read from a trace and how it was fitted, laid out so that a misreading is plain to see.
import { h } from "../dom.js";
import { pretty } from "../format.js";
import { durationText } from "./durations.js";

/** @import { Fitted, Reading, TraceDescription } from "../../traces.js" */

/** A rate per second below this is also given per hour. */
const SLOW_RATE = 0.1;

/** @param {string} text */
const strong = (text) => h("strong", {}, text);

/** @param {string[]} warnings */
function warningsElement(warnings) {
  const paragraphs = warnings.map((warning) => h("p", {}, warning));
  return h("div", { class: "warnings" }, paragraphs);
}

/**
 * The arrival rate, and the SCV and the lag-1 correlation of the interarrival times.
 * @param {TraceCurves["measures"]} measures
 */
function statisticsInWords({ rate, scv, correlation }) {
  const hourly = rate < SLOW_RATE ? ` (${pretty(3600 * rate)} per h)` : "";
  const correlationText = correlation === undefined ? "none" : pretty(correlation, 3);
  return `rate ${pretty(rate, 7)} per s${hourly}, scv ${pretty(scv, 7)}, correlation ${correlationText}`;
}

/**
 * Which rows were read, as what, and which were skipped.
 * @param {Reading} read
 */
function rowsInWords({ rows, column, keep, kind, unit, skipped }) {
  const filter = keep ? ` with ${keep}` : "";
  const meaning = kind === "counts" ? kind : `${kind === "gaps" ? "interarrival times" : kind} in ${unit}`;
  const skips = skipped.map((skip) => `${skip.rows} skipped (${skip.reason}, first on line ${skip.first_line})`);
  return [`${rows} rows of “${column}”${filter}, as ${meaning}`, ...skips].join("; ");
}

/**
 * A few lines of the file, each beside what it was read as.
 * @param {Reading} read
 */
function previewTable({ preview }) {
  const titles = ["Line", "In the file", "Read as"].map((title) => h("th", { scope: "col" }, title));
  const rows = preview.map(({ line, text, read }) =>
    h("tr", {}, h("th", { scope: "row" }, String(line)), h("td", { class: "raw" }, text), h("td", {}, read)),
  );
  return h("table", { class: "preview" }, h("thead", {}, h("tr", {}, titles)), h("tbody", {}, rows));
}

/** @param {string} name @param {TraceDescription} described */
export function readingSummary(name, { read, seconds, curves }) {
  const { sizes } = read;
  const sizesText = sizes
    ? ` Sizes from “${sizes.column}”: mean ${pretty(sizes.mean)}, scv ${pretty(sizes.scv, 3)}.`
    : "";
  return [
    h("p", {}, strong(name), `: ${rowsInWords(read)}.`),
    previewTable(read),
    h("p", {}, "From ", strong(read.first), " to ", strong(read.last), `: ${durationText(seconds)}.`),
    h("p", {}, strong("Trace"), `: ${statisticsInWords(curves.measures)}.${sizesText}`),
    warningsElement(read.notes),
  ];
}

/** @param {Fitted["trace_check"]} check */
const agreementInWords = ({ least_loss }) =>
  "On one server at loads 0.5 to 0.9, its loss is within 2 times of replay. " +
  "Waits and several servers are not part of that check: see the charts by capacity. " +
  `The trace is too short to check a loss below ${pretty(least_loss, 2)}.`;

/**
 * @param {Fitted | undefined} fitted
 * @param {string | null} unfit Why no process can be fitted.
 */
export function fitSummary(fitted, unfit) {
  if (!fitted) return [h("p", {}, strong("Fit"), `: ${unfit ?? "under way"}.`)];
  const { method, phases, verdict, trace_check, warnings } = fitted;
  const description = ` by ${method}, ${phases} phase${phases > 1 ? "s" : ""}: ${statisticsInWords(fitted.fitted)}. `;
  return [
    h("p", {}, strong("Fit"), description, verdict === "agrees" && agreementInWords(trace_check)),
    warningsElement(warnings),
  ];
}

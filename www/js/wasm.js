// The Rust that runs on the page's own thread: charts, exports, links and typed numbers.
import * as rust from "../web.js";
import { consultantOf } from "./programs.js";

/** Bad input, with the JSON pointer of the field at fault. */
export class Refusal extends Error {
  /** @param {import("../web.js").Error} error */
  constructor({ field, message, choices = [], span, repairs = [] }) {
    super(field ? `${field}: ${message}` : message);
    this.field = field;
    this.reason = message;
    /** Values of the field that would settle an ambiguity. */
    this.choices = choices;
    this.span = span;
    this.repairs = repairs;
  }

  /** The refusal with its field called as the form calls it. @param {string} label */
  naming(label) {
    if (this.span) return this.reason;
    return `${label}${/^[A-Z]/.test(this.reason) ? "." : ""} ${this.reason}`;
  }
}

/** @template Reply @param {import("../web.js").Answered<Reply>} answered */
export function unwrap(answered) {
  if ("error" in answered) throw new Refusal(answered.error);
  return answered.ok;
}

/** `value` as Rust reads it: a key with no value is left out, and a number that is not finite is null. @template T @param {T} value @returns {T} */
export function plainData(value) {
  /** @type {(item: Json) => Json} */
  const copy = (item) => {
    if (typeof item === "number") return Number.isFinite(item) ? item : null;
    if (typeof item !== "object" || item === null) return item;
    if (Array.isArray(item)) return Array.from(item, copy);
    /** @type {Json} */
    const object = {};
    for (const key of Object.keys(item)) if (item[key] !== undefined) object[key] = copy(item[key]);
    return object;
  };
  return copy(value);
}

/** @template {rust.PageRequest} Request @param {Request} request */
const ask = (request) => /** @type {ReplyTo<rust.PageReply, Request>} */ (unwrap(rust.ask(plainData(request))).reply);

/** @template {rust.ModelRequest} Request @param {Request} request */
const consult = (request) =>
  /** @type {ReplyTo<rust.ModelReply, Request>} */ (
    unwrap(consultantOf(request.scenario).consult(plainData(request))).reply
  );

/** @param {HTMLCanvasElement} canvas @param {Chart} chart @param {Look} look @returns {Frame} */
export function draw(canvas, chart, look) {
  if (canvas.width !== look.width || canvas.height !== look.height) {
    canvas.width = look.width;
    canvas.height = look.height;
  }
  Object.assign(canvas.getContext("2d") ?? {}, { lineJoin: "round", lineCap: "round" });
  const series = chart.series.map((curve) => ({ ...curve, notes: undefined }));
  const drawn = rust.draw(canvas, plainData({ chart: { ...chart, series, input: undefined }, look }));
  if (!drawn) throw new Error("This browser cannot draw on a canvas");
  return unwrap(drawn);
}

/** The unchecked view in a link, a scenario's text or a file. @param {string | Uint8Array} source @returns {Json} */
export const open = (source) =>
  JSON.parse(unwrap(rust.open(typeof source === "string" ? new TextEncoder().encode(source) : source)));

/** @param {View} view */
export const fragment = (view) => ask({ op: "fragment", view });
/** @param {Chart} chart */
export const svg = (chart) => unwrap(rust.svg(plainData(chart)));
/** @param {Chart} chart */
export const tableOf = (chart) => /** @type {Table} */ (unwrap(rust.table(plainData(chart))));
/** @param {Table} table */
export const csv = (table) => ask({ op: "csv", table });
/** @param {Table} table */
export const latex = (table) => ask({ op: "latex", table });
/** Rows of "#" and spaces. @param {string} link */
export const qrRows = (link) => ask({ op: "qr", link });

/** @param {string} text @param {Dimension} dimension @param {Partial<Clock>} [clock] */
export const readQuantity = (text, dimension, clock) => ask({ op: "quantity", text, dimension, clock });
/** A number with no unit, which needs no question. @param {string} text */
export const readNumber = (text) => /** @type {rust.Quantity} */ (readQuantity(text, "plain")).value;
/** @param {Json} scenario @param {number | null} last_service_time */
export const clockOf = (scenario, last_service_time) =>
  /** @type {Clocks} */ (consult({ op: "clock", scenario, last_service_time }));
/** The next value of a field on its way to `goal`, if it can move. @param {Json} scenario @param {string} pointer @param {number} goal */
export const stepTowards = (scenario, pointer, goal) => consult({ op: "step", scenario, pointer, goal });

// The Rust that runs on the page's own thread: charts, exports, links and typed numbers.
import { asset } from "./assets.js";
import init, * as rust from "../web.js";

/** Bad input, with the JSON pointer of the field at fault. */
export class Refusal extends Error {
  /** @param {{ field: string, message: string }} error */
  constructor({ field, message }) {
    super(field ? `${field}: ${message}` : message);
    this.field = field;
    this.reason = message;
  }

  /** The refusal with its field called as the form calls it. @param {string} label */
  naming(label) {
    return `${label}${/^[A-Z]/.test(this.reason) ? "." : ""} ${this.reason}`;
  }
}

/** @param {string} reply @returns {any} */
export function unwrap(reply) {
  const { ok, error } = JSON.parse(reply);
  if (error) throw new Refusal(error);
  return ok;
}

/** Starts the module on this thread, and returns it for the workers. */
export async function start() {
  // Not streamed, which would fail on a host that does not know the type of .wasm files.
  const response = await fetch(asset("web_bg.wasm"));
  if (!response.ok) throw new Error(`Its WebAssembly could not be loaded (${response.status})`);
  const module = await WebAssembly.compile(await response.arrayBuffer());
  await init({ module_or_path: module });
  return module;
}

/** Half of a surrogate pair, as a cut emoji leaves, is not valid JSON to Rust. @param {unknown} value */
export const stringify = (value) =>
  JSON.stringify(value, (_, item) => (typeof item === "string" ? (item.toWellFormed?.() ?? item) : item));

/** @param {string} op @param {unknown} argument */
const ask = (op, argument) => unwrap(rust.handle(op, stringify(argument)));

/** @param {HTMLCanvasElement} canvas @param {Chart} chart @param {Look} look @returns {Frame} */
export function draw(canvas, chart, look) {
  if (canvas.width !== look.width || canvas.height !== look.height)
    [canvas.width, canvas.height] = [look.width, look.height];
  Object.assign(canvas.getContext("2d") ?? {}, { lineJoin: "round", lineCap: "round" });
  return unwrap(
    rust.draw(canvas, stringify(chart), JSON.stringify(look)) ??
      '{"error":{"message":"This browser cannot draw on a canvas"}}',
  );
}

/** The unchecked view in a link, a scenario's text or a file. @param {string | Uint8Array} source @returns {Json} */
export const open = (source) =>
  unwrap(rust.open(typeof source === "string" ? new TextEncoder().encode(source) : source));

/** @type {(view: View) => string} */
export const fragment = (view) => ask("fragment", view);
/** @type {(chart: Chart) => string} */
export const svg = (chart) => ask("svg", chart);
/** @type {(chart: Chart) => Table} */
export const tableOf = (chart) => ask("table", chart);
/** @type {(table: Table) => string} */
export const csv = (table) => ask("csv", table);
/** @type {(table: Table) => string} */
export const latex = (table) => ask("latex", table);
/** Rows of "#" and spaces. @type {(link: string) => string[]} */
export const qrRows = (link) => ask("qr", link);

/** @type {(text: string, dimension: Dimension, clock?: Partial<Clock>) => Reading | { need: Need, question: string }} */
export const readQuantity = (text, dimension, clock) => ask("number", { text, dimension, clock });
/** A number with no unit. @type {(text: string) => number} */
export const readNumber = (text) => ask("number", { text, dimension: "plain" }).value;
/** @type {(scenario: Json, lastServiceTime: number | null) => Clock} */
export const clockOf = (scenario, lastServiceTime) => ask("clock", [scenario, lastServiceTime]);
/** The next value of a field on its way to `goal`, if it can move. @type {(scenario: Json, pointer: string, goal: number) => number | null} */
export const stepTowards = (scenario, pointer, goal) => ask("step", [scenario, pointer, goal]);

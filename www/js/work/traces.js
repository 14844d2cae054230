// Work on traces has a program of its own, which is compiled when it is first needed.
import { loadModule } from "../assets.js";
import { Pool } from "./pool.js";

/** @typedef {import("../../traces.js").TraceRequest} TraceRequest */

/** @type {Pool<TraceRequest, import("../../traces.js").TraceReply> | undefined} */
let pool;

/** @template {TraceRequest} Asked @param {Asked} request @param {Job} [job] @param {Uint8Array} [bytes] */
export async function askOfTraces(request, job, bytes) {
  if (!pool) {
    const module = await loadModule("traces_bg.wasm");
    pool ??= new Pool(module, 2, "trace-worker.js");
  }
  return pool.run(request, job, bytes);
}

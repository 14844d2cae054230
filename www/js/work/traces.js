// Work on traces has a WebAssembly program of its own, which is compiled when it is first needed.
import { Pool } from "./pool.js";

/** @import { TraceReply, TraceRequest } from "../../traces.js" */

/** @type {Pool<TraceRequest, TraceReply>} */
const pool = new Pool(2, "trace-worker.js");

/**
 * @template {TraceRequest} Asked
 * @param {Asked} request
 * @param {Job} [job]
 * @param {Uint8Array} [bytes] The trace's file.
 */
export const askOfTraces = (request, job, bytes) => pool.run(request, { ...job, program: "traces" }, bytes);

/** Browsers compile each function at its first call, so every worker reads the example once. */
async function readExampleInEachWorker() {
  await pool.warm("traces");
  const bytes = new TextEncoder().encode(await askOfTraces({ op: "example" }));
  const read = () => askOfTraces({ op: "describe", options: {} }, {}, bytes);
  await Promise.all(Array.from({ length: pool.size }, read));
}

/** Gets the program ready while a file is being chosen. A failure is reported when the program is needed. */
export const warmTraces = () => readExampleInEachWorker().catch(() => {});

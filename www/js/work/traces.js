// Work on traces has a program of its own, which is compiled when it is first needed.
import { Pool } from "./pool.js";

/** @typedef {import("../../traces.js").TraceRequest} TraceRequest */

/** @type {Pool<TraceRequest, import("../../traces.js").TraceReply>} */
const pool = new Pool(2, "trace-worker.js");

/** @template {TraceRequest} Asked @param {Asked} request @param {Job} [job] @param {Uint8Array} [bytes] */
export const askOfTraces = (request, job, bytes) => pool.run(request, { ...job, program: "traces" }, bytes);

/** Browsers compile each function at its first call, so both workers read the example once. */
async function rehearse() {
  await pool.warm("traces");
  const example = await askOfTraces({ op: "example" });
  await Promise.all(
    [0, 1].map(() => askOfTraces({ op: "describe", options: {} }, {}, new TextEncoder().encode(example))),
  );
}

/** Gets the program ready while a file is being chosen. A failure is reported when it is needed. */
export const warmTraces = () => rehearse().catch(() => {});

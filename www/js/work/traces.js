// Work on traces has a program of its own, which is compiled when it is first needed.
import { Pool } from "./pool.js";

/** @typedef {import("../../traces.js").TraceRequest} TraceRequest */

/** @type {Pool<TraceRequest, import("../../traces.js").TraceReply>} */
const pool = new Pool(2, "trace-worker.js");

/** @template {TraceRequest} Asked @param {Asked} request @param {Job} [job] @param {Uint8Array} [bytes] */
export const askOfTraces = (request, job, bytes) => pool.run(request, { ...job, program: "traces" }, bytes);

/** Gets the program ready while a file is being chosen. A failure is reported when it is needed. */
export const warmTraces = () => pool.warm("traces").catch(() => {});

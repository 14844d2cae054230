// A worker that solves. A message names a program and a request, and the first for each program brings its module.
import * as later from "../../later.js";
import * as web from "../../web.js";
import "../user-keys.js";

/** @type {Map<string, { solver: web.Solver, memory: WebAssembly.Memory }>} */
const started = new Map();

addEventListener("message", ({ data: { program, module, request } }) => {
  if (module) {
    const { initSync, Solver } = program === "later" ? later : web;
    const { memory } = initSync({ module });
    started.set(program, { memory, solver: new Solver((/** @type {number} */ progress) => postMessage({ progress })) });
  }
  if (!request) return;
  const reply = started.get(program)?.solver.answer(request);
  postMessage({ reply, memory: Math.max(...[...started.values()].map(({ memory }) => memory.buffer.byteLength)) });
});

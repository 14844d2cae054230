// A worker that solves. Its first message brings the compiled module; each later one is a request.
import { initSync, Solver } from "../../web.js";

/** @type {Solver} */
let solver;
/** @type {WebAssembly.Memory} */
let memory;

addEventListener("message", ({ data }) => {
  if (data.module) {
    ({ memory } = initSync({ module: data.module }));
    solver = new Solver((/** @type {number} */ progress) => postMessage({ progress }));
  } else {
    const reply = solver.answer(data.request);
    postMessage({ reply, memory: memory.buffer.byteLength });
  }
});

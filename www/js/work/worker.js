// A worker. Its first message brings the compiled module; each later one is a request.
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
    const reply = solver.handle(data.request, data.bytes ?? new Uint8Array());
    postMessage({ reply, memory: memory.buffer.byteLength });
  }
});

// The worker for traces. Its first message brings the compiled module, and any may bring a request.
import { answer, initSync, listen } from "../../traces.js";

/** @type {WebAssembly.Memory} */
let memory;

addEventListener("message", ({ data }) => {
  if (data.module) {
    ({ memory } = initSync({ module: data.module }));
    listen((/** @type {number} */ progress) => postMessage({ progress }));
  }
  if (!data.request) return;
  const reply = answer(data.request, data.bytes ?? new Uint8Array());
  postMessage({ reply, memory: memory.buffer.byteLength });
});

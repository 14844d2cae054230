// Lets Node.js load the page's modules, with the WebAssembly programs from target/bindings. Use it with `node --import`.
import { readFileSync } from "node:fs";
import { register } from "node:module";

register("./resolve-programs.js", import.meta.url);

const bindings = new URL("../../target/bindings/", import.meta.url);
for (const program of ["web", "later"]) {
  const { initSync } = await import(new URL(`${program}.js`, bindings));
  initSync({ module: readFileSync(new URL(`${program}_bg.wasm`, bindings)) });
}

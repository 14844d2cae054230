// The WebAssembly programs. The page starts with the first, and fetches each of the others when it is needed.
import * as later from "../later.js";
import * as web from "../web.js";
import { loadModule } from "./assets.js";

/** @typedef {"web" | "later" | "traces"} Program */

/** @type {Map<Program, Promise<WebAssembly.Module>>} */
const modules = new Map();
/** The models that the first program holds. Until it has said, it is asked about any. @type {string[] | undefined} */
let firstModels;
let hasLater = false;

/** @param {Program} program */
async function compile(program) {
  const module = await loadModule(`${program}_bg.wasm`);
  // The page's thread reads scenarios too, but never traces.
  if (program !== "traces") await { web, later }[program].default({ module_or_path: module });
  hasLater ||= program === "later";
  return module;
}

/** Compiles a program once, or again if that failed. @param {Program} program */
export function moduleOf(program) {
  const module = modules.get(program) ?? compile(program);
  modules.set(program, module);
  module.catch(() => modules.delete(program));
  return module;
}

/** @param {Model[]} models */
export function setFirstModels(models) {
  firstModels = models.map(({ name }) => name);
}

/** The program that holds a scenario's model. The later one refuses an unknown name. @param {Json} scenario @returns {Program} */
export const programOf = (scenario) => ((firstModels?.includes(scenario?.model) ?? true) ? "web" : "later");

/** That program on this thread. @param {Json} scenario */
export const consultantOf = (scenario) => (hasLater && programOf(scenario) === "later" ? later : web);

// Reads a student's answer, which may be a quantity or the sum that gives it.
import { readTyped } from "../form/typed.js";
import { Units } from "../units.js";
import { viewOf } from "../view.js";
import { Refusal } from "../wasm.js";

/** The one reader of expressions is the custom model's, so a sum is solved as a measure of a chain with one state. @param {import("../app.js").App} app @param {string} text */
async function valueOfSum(app, text) {
  const value = text.replace(/^(\d+) (\d+\/\d+)$/, "$1 + $2").replace(/\bln\b/g, "log");
  const { scenario } = viewOf("custom", {
    parameters: { e: Math.E },
    variables: [{ name: "n", max: 0 }],
    events: [{ name: "stay", rate: 0 }],
    measures: [{ name: "answer", value }],
  });
  const { report } = await app.pool.run({ op: "solve", scenario, measures_only: true });
  return report.measures.answer;
}

/** Its value in the model's unit. @param {import("../app.js").App} app @param {string} key @param {Measured} what @param {string} typed */
export async function readAnswer(app, key, what, typed) {
  const [{ view }, text] = [app, typed.replace(/^[^=≈]*[=≈]/, "").trim()];
  try {
    return readTyped(view, key, what, text).value;
  } catch (error) {
    if (!(error instanceof Refusal) || /^[\d.,\s]*$/.test(text)) throw error;
    const sum = await valueOfSum(app, text).catch(() => undefined);
    if (sum !== undefined) return new Units(view).ofField(what, key).read(sum);
    throw new Error("give a number, such as 0.25 or 25%, or a sum, such as 1/(5 - 3) or exp(-1.5)", { cause: error });
  }
}

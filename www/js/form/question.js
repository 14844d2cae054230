// Asks for what a typed quantity needs, such as the size of a packet, right under its box.
import { button, fill, h, labelled, messageOf, setAlert } from "../dom.js";
import { withTypedIn } from "../edit.js";
import { readQuantity } from "../wasm.js";
import { keepingCellsApart } from "./pasted.js";
import { readingButtons } from "./readings.js";
import { withValue } from "./schema.js";

/** @typedef {{ key: string, label: string, dimension: Dimension, example: string }} Asked */

/** @type {Asked} */
const PACKET = { key: "packet_bytes", label: "Packet size", dimension: "bytes", example: "1500 bytes" };
/** @type {Record<Need, Asked[]>} */
const ASKED = {
  link: [{ key: "link_rate", label: "Link rate", dimension: "bit_rate", example: "1 Gbit/s" }, PACKET],
  packet_size: [PACKET],
  slot_length: [{ key: "length", label: "One slot lasts", dimension: "time", example: "2 ms" }],
};

/**
 * `view` with one answer among its real units.
 * @param {View} view
 * @param {Asked} asked
 * @param {string} text
 * @returns {View}
 */
function answered(view, { key, label, dimension, example }, text) {
  try {
    const reading = readQuantity(text, dimension);
    const isValid = "value" in reading && reading.value > 0 && (dimension !== "time" || reading.adopted);
    if (!isValid) throw new Error(`give it like ${example}`);
    const withAnswer = withValue(view, `/scenario/units/${key}`, reading.value);
    if (reading.adopted) return withValue(withAnswer, "/scenario/units/time", reading.adopted);
    return withTypedIn(withAnswer, `/units/${key}`, reading.unit ?? undefined);
  } catch (error) {
    throw new Error(`${label}: ${messageOf(error)}`, { cause: error });
  }
}

/**
 * @param {import("../app.js").App} app
 * @param {Need} need
 * @param {(view: View) => void} retry Gets the view with the answers in it.
 */
export function questionBox(app, need, retry) {
  const refusal = h("p", { class: "refusal" });
  const readings = h("div");
  const submit = () => {
    let { view } = app;
    for (const [index, asked] of ASKED[need].entries()) {
      try {
        view = answered(view, asked, inputs[index].value);
      } catch (error) {
        fill(readings, readingButtons(error, inputs[index], submit));
        return setAlert(refusal, messageOf(error));
      }
    }
    retry(view);
  };
  /** Enter moves on to the next box if that is empty, and otherwise submits. @param {number} index */
  const onEnter = (index) => {
    const next = inputs[index + 1];
    if (next?.value === "") next.focus();
    else submit();
  };
  /** @type {HTMLInputElement[]} */
  const inputs = ASKED[need].map(({ example }, index) =>
    h("input", {
      type: "text",
      placeholder: `e.g. ${example}`,
      autocomplete: "off",
      onkeydown: ({ key }) => key === "Enter" && onEnter(index),
    }),
  );
  const boxes = ASKED[need].map(({ label }, index) => labelled(label, keepingCellsApart(inputs[index])));
  return h("div", { class: "asking" }, boxes, button("OK", submit, { class: "primary" }), refusal, readings);
}

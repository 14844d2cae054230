// The fields that need the room of a table: a model's own variables, events and measures.
import { h } from "../dom.js";
import { Builder, shapeOf } from "../form/builder.js";
import { Controls } from "../form/controls.js";

/** @param {import("../app.js").App} app @returns {Tab} */
export function rulesTab(app) {
  const controls = new Controls(app, h("div", { class: "form rules" }));
  return {
    element: controls.element,
    update() {
      const fields = app.model.fields.filter(({ is_wide }) => is_wide);
      controls.update(shapeOf(fields, app.view.scenario), () => new Builder(controls).fields(fields, ""));
    },
    hasFault: () => controls.hasFault,
  };
}

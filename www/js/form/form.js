// A scenario's form, made from its model's description.
import { button, h, messageOf, refill } from "../dom.js";
import { movingUnits } from "../edit.js";
import { Units } from "../units.js";
import { Builder, shapeOf } from "./builder.js";
import { Controls } from "./controls.js";

/**
 * Opens the same queue in the model that the outline leads on to, where its rules can be edited.
 * @param {import("../app.js").App} app
 */
async function openOnward(app) {
  const { scenario, typed_in } = app.view;
  const { onward } = await app.solver.run({ op: "outline", scenario });
  if (!onward) return;
  // Times stay in the unit that they were shown in, even if the box that it was typed into is gone.
  const { time } = new Units(app.view);
  const units = { ...movingUnits(typed_in, onward.moved), ...(time && { time }) };
  await app.open({
    version: 1,
    scenario: onward.scenario,
    tab: "rules",
    typed_in: time || typed_in ? units : undefined,
  });
}

/** @param {Controls} controls @param {Field[]} fields */
function showFields(controls, fields) {
  const { model, view } = controls.app;
  controls.update([model.name, shapeOf(fields, view.scenario)], () => new Builder(controls).fields(fields, ""));
}

/** @param {import("../app.js").App} app */
export function createForm(app) {
  const queueControls = new Controls(app, h("div"));
  // Typing "10 min" can add real units. They are built separately, so that the field being typed in is not rebuilt.
  const unitControls = new Controls(app, h("div"));
  const onward = h("div", { class: "onward" });
  const rulesLink = button("Edit the rules", () => app.store.change({ tab: "rules" }), { class: "rules-link" });
  const element = h("div", { class: "form" }, rulesLink, queueControls.element, unitControls.element, onward);
  const goOnward = () => openOnward(app).catch((error) => app.tell(messageOf(error)));
  let arrangedSubject = -1;

  const update = () => {
    const { model, view } = app;
    const fields = model.fields.filter(({ is_rule }) => !is_rule);
    const unitFields = fields.filter(({ key }) => key === "units");
    const queueFields = fields.filter(({ key }) => key !== "units");
    showFields(queueControls, queueFields);
    showFields(unitControls, unitFields);
    rulesLink.hidden = view.tab === "rules" || !model.has_rules;
    const label = app.outline?.onward?.label;
    refill(onward, label, () => [label && button(label, goOnward)]);
    // A scenario about a link starts with its link rate. The order is set only when an example is opened, so that no
    // box moves while it is in use.
    if (arrangedSubject === app.subject) return;
    arrangedSubject = app.subject;
    const first = view.scenario.units?.link_rate ? unitControls : queueControls;
    rulesLink.after(first.element);
  };
  return { element, update, hasFault: () => queueControls.hasFault || unitControls.hasFault };
}

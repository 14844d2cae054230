// A scenario's form, made from its model's description.
import { button, h, messageOf, refill } from "../dom.js";
import { movingUnits } from "../edit.js";
import { Units } from "../units.js";
import { Builder, shapeOf } from "./builder.js";
import { Controls } from "./controls.js";

/** @param {import("../app.js").App} app */
export function createForm(app) {
  // Typing "10 min" can add real units. They are a part of their own, so that the field being typed in is not rebuilt.
  const parts = [new Controls(app, h("div")), new Controls(app, h("div"))];
  const onward = h("div", { class: "onward" });
  const rules = button("Edit the rules", () => app.store.change({ tab: "rules" }), { class: "rules-link" });
  const element = h("div", { class: "form" }, rules, parts[0].element, parts[1].element, onward);
  const goOn = async () => {
    const { scenario, typed_in } = app.view;
    const way = (await app.solver.run({ op: "outline", scenario })).onward;
    if (!way) return;
    // Times stay in the unit that they were shown in, even if the box that it was typed into is gone.
    const time = new Units(app.view).time;
    const units = { ...movingUnits(typed_in, way.moved), ...(time && { time }) };
    await app.open({
      version: 1,
      scenario: way.scenario,
      tab: "rules",
      typed_in: time || typed_in ? units : undefined,
    });
  };
  let arranged = -1;
  const update = () => {
    const { model, view } = app;
    for (const [index, controls] of parts.entries()) {
      const fields = model.fields.filter(({ key, is_rule }) => !is_rule && (key === "units") === (index === 1));
      controls.update([model.name, shapeOf(fields, view.scenario)], () => new Builder(controls).fields(fields, ""));
    }
    rules.hidden = view.tab === "rules" || !model.fields.some(({ is_rule }) => is_rule);
    const label = app.outline?.onward?.label;
    refill(onward, label, () => [label && button(label, () => goOn().catch((error) => app.tell(messageOf(error))))]);
    // A scenario about a link starts with that link. Only a new subject moves it, so that no box moves under the hand.
    if (arranged === app.subject) return;
    arranged = app.subject;
    rules.after(parts[Number(Boolean(view.scenario.units?.link_rate))].element);
  };
  return { element, update, hasFault: () => parts.some(({ hasFault }) => hasFault) };
}

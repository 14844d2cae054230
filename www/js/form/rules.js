// Expressions, alone and in tables. A fault is marked at its place in the text, with buttons that repair it.
import { button, h, messageOf, refill } from "../dom.js";
import { isObject } from "../view.js";
import { Control } from "./control.js";
import { isName, namesIn, withRenames, withStatesRenamed } from "./rename.js";
import { valueAt, valuesFor, withValue } from "./schema.js";

/** A plain number is kept as one. @param {string} text */
const expressionOf = (text) => (/^\s*-?\d+(\.\d+)?\s*$/.test(text) ? Number(text) : text.trim());

/** "n = n + 1; m = 0". A comma separates too, unless it lies within a function. @param {string} text */
function readAssignments(text) {
  let depth = 0;
  const parts = [...text]
    .map((letter) => ((depth += Number(letter === "(") - Number(letter === ")")) <= 0 && letter === "," ? ";" : letter))
    .join("");
  const entries = parts
    .split(/;|\s+and\s+(?=[\p{L}_][\p{L}\p{N}_]*\s*[-+:]?=(?!=))/u)
    .filter((part) => part.trim())
    .map((part) => {
      const [, name, sign, rest] =
        part.match(/^\s*([\p{L}_][\p{L}\p{N}_]*)'?\s*(\+\+|--|[-+:]?=(?!=)|:|←|<-|→|->)\s*(.*?)\s*$/u) ?? [];
      if (!name) throw new Error(`say what "${part.trim()}" sets, as in n = n + 1`);
      const step = /^[\p{L}\p{N}_.]*$/u.test(rest) ? rest || "1" : `(${rest})`;
      return [name, ["++", "--", "+=", "-="].includes(sign) ? `${name} ${sign[0]} ${step}` : expressionOf(rest)];
    });
  const twice = entries.find(([name], index) => entries.findIndex(([other]) => other === name) < index);
  if (twice) throw new Error(`sets ${twice[0]} twice`);
  return Object.fromEntries(entries);
}

/** @type {Record<string, { read: (text: string) => Json, show: (value: Json) => string }>} */
const FORMS = {
  text: { read: (text) => text.trim(), show: String },
  expression: { read: expressionOf, show: String },
  names: {
    read: (text) =>
      text
        .split(/[,;\t]/.test(text) ? /[,;\t]/ : /\s+/)
        .map((name) => name.trim())
        .filter(Boolean),
    show: (value) => [value].flat().join(", "),
  },
  assignments: {
    read: readAssignments,
    show: (value) =>
      isObject(value)
        ? Object.entries(value)
            .map(([name, own]) => `${name} = ${own}`)
            .join("; ")
        : JSON.stringify(value),
  },
};

/** @param {import("../app.js").App} app @param {import("../wasm.js").Refusal} error */
function marked(app, { field, span, repairs }) {
  const letters = [...String(valueAt(app.view.scenario, field))];
  const part = (/** @type {number} */ from, /** @type {number} */ to) => letters.slice(Math.max(from, 0), to).join("");
  return [
    span &&
      h("code", {}, part(span[0] - 50, span[0]), h("mark", {}, part(...span) || " "), part(span[1], span[1] + 50)),
    ...repairs.map(({ label, pointer, value }) =>
      button(label, () => app.edit(withValue(app.view, `/scenario${pointer}`, value))),
    ),
  ];
}

/**
 * `view` with all uses of the name at `pointer` changed to follow `value`. A name that cannot be used changes nothing.
 * @param {import("../app.js").App} app @param {View} view @param {Field} field @param {string} pointer @param {Json} value
 */
function renamed({ model, outline }, view, field, pointer, value) {
  const old = valueAt(view.scenario, pointer);
  if (pointer === "/states" && Array.isArray(old) && value) return withStatesRenamed(model, view, old, value);
  if (field.kind !== "text" || !isName(old) || !isName(value)) return view;
  const patterns = outline?.own.derived_names[pointer.replace(/\/\d+\/name$/, "")] ?? [];
  const taken = namesIn(model, view.scenario);
  /** @type {[string, string][]} */
  const renames = patterns.map((pattern) => [pattern.replace("{}", old), pattern.replace("{}", value)]);
  return renames.some(([, name]) => taken.includes(name)) ? view : withRenames(model, view, new Map(renames));
}

/** @param {import("./controls.js").Controls} controls @param {Field} field @param {string} pointer @param {string} [label] */
export function ruleControl(controls, field, pointer, label) {
  const [{ app }, control, { read, show }] = [controls, new Control(field, pointer), FORMS[field.kind]];
  // A long expression wraps, and so stays in sight.
  const box = h("textarea", {
    rows: 1,
    onkeydown: (event) => event.key === "Enter" && event.preventDefault(),
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
    placeholder: field.absent ?? undefined,
    "aria-label": label,
    ...control.described,
  });
  /** A name is typed letter by letter, so each try starts from the view that had the old one. @type {{ start: View, result: View } | undefined} */
  let last;
  box.addEventListener("input", () => {
    try {
      const value = box.value.trim() || field.absent === null ? read(box.value) : undefined;
      control.fault = "";
      const start = last?.result === app.view ? last.start : app.view;
      controls.edit(withValue(renamed(app, start, field, pointer, value), `/scenario${pointer}`, value), pointer);
      last = { start, result: app.view };
    } catch (error) {
      control.fault = messageOf(error);
      app.notify();
    }
  });
  control.show = (value) =>
    ([box.value, control.fault] = [value === undefined || value === null ? "" : show(value), ""]);
  const place = h("div", { class: "marked" });
  control.showUnit = () => {
    const { error, scenario } = app.refused ?? {};
    const own =
      scenario === app.view.scenario && !control.fault && `${error?.field}/`.startsWith(`${pointer}/`)
        ? error
        : undefined;
    refill(place, own && [own.message, scenario], () => (own ? marked(app, own) : []));
  };
  control.build(control.label, box);
  control.help.before(place);
  control.element.classList.add("rule");
  return control;
}

/** A row for each item of a list. @param {import("./controls.js").Controls} controls @param {ListField} field @param {string} pointer */
export function ruleTable(controls, field, pointer) {
  const [{ app }, word] = [controls, field.item.toLowerCase()];
  const items = () => /** @type {Json[]} */ ([valueAt(app.view.scenario, pointer) ?? []].flat());
  const set = (/** @type {Json[]} */ all) =>
    app.edit(withValue(app.view, `/scenario${pointer}`, all.length ? all : undefined));
  const focus = (/** @type {string} */ selector) =>
    /** @type {HTMLElement | null} */ (controls.element.querySelector(selector))?.focus();
  const rows = items()
    .slice(0, field.most)
    .map((_, index, all) => {
      const cells = field.fields.map((own) =>
        controls.add(
          ruleControl(controls, own, `${pointer}/${index}/${own.key}`, `${own.label} of ${word} ${index + 1}`),
        ),
      );
      const remove = () => {
        set(items().toSpliced(index, 1));
        focus(`[data-field="${pointer}"] > .parts > button`);
      };
      const remover = button("×", remove, {
        class: "quiet",
        "aria-label": `Remove ${word} ${index + 1}`,
        title: "Remove",
        disabled: all.length === 1 && field.absent === null,
      });
      return h("div", { class: "row", "data-columns": field.fields.map(({ key }) => key).join(" ") }, cells, remover);
    });
  const add = () => {
    const [added, names] = [valuesFor(field.fields, {}, "", {}), items().map((item) => item?.name)];
    const name = [added.name, ...names.map((_, count) => `${added.name}${count + 2}`)].find(
      (own) => !names.includes(own),
    );
    set([...items(), { ...added, name }]);
    focus(`[data-field="${pointer}/${items().length - 1}/name"] textarea`);
  };
  const control = new Control(field, pointer);
  control.build(
    h("h2", {}, field.label),
    button(`Add ${/^[aeiou]/.test(word) ? "an" : "a"} ${word}`, add, { disabled: rows.length >= field.most }),
  );
  control.element.classList.add("rule-table");
  control.help.before(...rows);
  return controls.add(control);
}

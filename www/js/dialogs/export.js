// The chart and the numbers as files or on the clipboard. Each states the input that it was made from.
import { button, download, h } from "../dom.js";
import { valueAt } from "../form/schema.js";
import { presentAnswer, scopeOfHeadlines, variedValues } from "../scope.js";
import { variedIn } from "../varied.js";
import { linkTo } from "../store.js";
import { comparison } from "../tabs/compare.js";
import { isObject, isSame } from "../view.js";
import { csv, draw, latex, svg, tableOf } from "../wasm.js";
import { numbersOf, titleOf } from "../words.js";
import { copy, showDialog } from "./dialog.js";
import { withText } from "./png-text.js";

/** 300 dots per inch at a width of 32 cm. */
const PRINT = { width: 3840, height: 2400, font: 76, dark: false };
/** A sentence states this many numbers, and leaves the rest to the link. */
const MOST_NUMBERS = 10;

/** @param {Chart} chart @returns {Promise<Blob>} */
async function png(chart) {
  const canvas = h("canvas");
  draw(canvas, chart, PRINT);
  /** @type {Blob | null} */
  const blob = await new Promise((resolve) => canvas.toBlob(resolve));
  if (!blob) throw new Error("The image could not be made.");
  return withText(blob, {
    Title: chart.title ?? "",
    Description: chart.caption?.join(" ") ?? "",
    Source: chart.link ?? "",
  });
}

/** With its keys in order, so that one scenario always gives one text. @param {Json} scenario */
const jsonOf = (scenario) =>
  JSON.stringify(scenario, (_, part) =>
    isObject(part) ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1))) : part,
  );
/** @param {{ name: string, scenario: Json }[]} scenarios */
const asJson = (scenarios) => scenarios.map(({ name, scenario }) => `${name || "Scenario"}: ${jsonOf(scenario)}`);

/** What a simulation or the scenario's own trace says against a result. @param {Solved | undefined} solved */
const doubtsOf = (solved) => [
  ...(solved?.check?.disagrees ? [solved.check.text] : []),
  ...(solved?.scenario.trace_check ? solved.report.warnings : []),
];

/** The numbers that all curves share, and how they were worked out. @param {import("../app.js").App} app @param {Chart} chart @param {Json[]} scenarios @param {number | undefined} seed */
function sentenceFor({ view, model }, { accuracy }, scenarios, seed) {
  const varied = variedIn(view);
  const isShared = (/** @type {string} */ pointer) =>
    !varied.includes(pointer) && scenarios.every((other) => valueAt(other, pointer) === valueAt(scenarios[0], pointer));
  const numbers = numbersOf(model, scenarios[0], view.typed_in, isShared);
  const stated = numbers.slice(0, MOST_NUMBERS).join(", ") + (numbers.length > MOST_NUMBERS ? " and more" : "");
  const how = `${accuracy}${accuracy.includes("simulated") ? `, seed ${seed ?? 1}` : ""}`;
  return `${model.about.title}${stated && `, with ${stated}`} (${how}; Burstlab).`;
}

/** `chart` with its title, sentence and link, and with the lines that a table of it states. @param {import("../app.js").App} app @param {Chart} chart @param {ChartInput} input */
function captioned(app, chart, input) {
  if ("sentence" in input) {
    const caption = [`${input.sentence} (${chart.accuracy}; Burstlab).`];
    return { image: { ...chart, title: input.title, caption }, lines: caption };
  }
  const { view, solved } = app;
  const title =
    titleOf(view) ??
    `${(chart.heat ?? chart.y).title} against ${chart.x.title.replace(/^\p{Lu}(?=\p{Ll})/u, (first) => first.toLowerCase())}`;
  const sized = presentAnswer(app);
  const named = sized?.answered ? [{ name: "At the answer", scenario: sized.answered }] : input.scenarios;
  const scenarios = named.map(({ scenario }) => scenario);
  const check = doubtsOf(sized?.solved ?? solved);
  const caption = [sentenceFor(app, chart, scenarios, input.seed), ...(sized ? [sized.sentence] : []), ...check];
  let link = "";
  try {
    link = linkTo({ ...view, layout: undefined, lesson: undefined, step: undefined });
  } catch {
    // A view that is too large for a link is still exported.
  }
  return {
    image: { ...chart, title, caption, link, scenario_json: jsonOf(scenarios[0]) },
    lines: [`${title}. ${caption.join(" ")}`, ...asJson(named)],
  };
}

/** The table of measures, led by those at Size's answer. A column names its value of a field that the chart varies. @param {import("../app.js").App} app @param {Solved[]} results Of the form and the pins. */
function measuresOf(app, results) {
  const sized = presentAnswer(app);
  const columns = results.map((solved) => {
    const values = variedValues(app, solved.scenario);
    const missing = values.split(" and ").filter((value) => !solved.name.includes(value));
    const separator = solved.name === solved.shortName ? ": " : ", ";
    return missing.length ? { ...solved, name: solved.name + separator + missing.join(", ") } : solved;
  });
  if (sized?.solved) columns.unshift({ ...sized.solved, name: `At the answer: ${variedValues(app, sized.answered)}` });
  if (!columns.length) return undefined;
  const doubts = new Set([...doubtsOf(sized?.solved), ...doubtsOf(results[0])]);
  return { ...comparison(app, columns), caption: [...asJson(columns), ...(sized ? [sized.sentence] : []), ...doubts] };
}

/** @param {import("../app.js").App} app @param {Chart | undefined} shown @param {boolean} isBusy Some work on the page is unfinished, cancelled or refused. */
export function showExport(app, shown, isBusy) {
  const { view, solved, pins } = app;
  const input = shown?.input;
  const isTrace = view.tab === "trace";
  const isForeign = input && "scenarios" in input && !isSame(input.scenarios[0].scenario, view.scenario);
  const scenariosOf = (/** @type {{ scenario: Json }[]} */ all) => all.map(({ scenario }) => scenario);
  const hasPins = isSame(scenariosOf(pins), scenariosOf(view.pins ?? []));
  showDialog("Export", ({ attempt }) => {
    if (isBusy || isForeign || (!isTrace && (app.isHeld || !hasPins)))
      return [
        h(
          "p",
          {},
          "The results on the page are not those of the present input. Let them finish, or mend the input, and export again.",
        ),
      ];
    const chart = shown && input && captioned(app, shown, input);
    const isSolved = !isTrace && solved && !app.refused && isSame(solved.scenario, view.scenario);
    const measures = measuresOf(app, isSolved ? app.allSolved : []);
    const sized = presentAnswer(app);

    /** @param {string} label @param {string} file @param {string} type @param {() => string | Promise<Blob>} make */
    const row = (label, file, type, make) =>
      h(
        "div",
        { class: "export" },
        h("span", {}, label),
        button(
          "Download",
          () => attempt(async () => download(`burstlab-${file}`, new Blob([await make()], { type })), "Downloaded."),
          { "aria-label": `Download ${label}` },
        ),
        button("Copy", () => attempt(() => copy(make()), "Copied."), { "aria-label": `Copy ${label}` }),
      );
    // The mark tells spreadsheets that the file is UTF-8.
    const tables = (/** @type {string} */ what, /** @type {() => Table} */ table) => [
      row(`${what} as CSV`, `${what.toLowerCase()}.csv`, "text/csv", () => `\uFEFF${csv(table())}`),
      row(`${what} as a LaTeX table`, `${what.toLowerCase()}.tex`, "application/x-tex", () => latex(table())),
    ];
    const table = chart && (() => ({ ...tableOf(chart.image), caption: chart.lines }));
    const everything = () =>
      JSON.stringify({
        ...view,
        layout: undefined,
        exported: {
          chart: table && { ...table(), accuracy: shown?.accuracy },
          result: isSolved ? solved.report : undefined,
          result_describes: (isSolved && scopeOfHeadlines(app)) || undefined,
          answer: sized && {
            verdict: sized.sentence,
            value: sized.value,
            scenario: sized.answered,
            result: sized.solved?.report,
          },
        },
      });
    return [
      chart && [
        row("Chart as PNG, 3840 × 2400", "chart.png", "image/png", () => png(chart.image)),
        row("Chart as SVG", "chart.svg", "image/svg+xml", () => svg(chart.image)),
      ],
      table && tables("Chart", table),
      measures && tables("Measures", () => measures),
      row("Everything as JSON", "results.json", "application/json", everything),
    ];
  });
}

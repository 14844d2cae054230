// The Export dialog, which downloads or copies the chart and the numbers.
import { button, download, h } from "../dom.js";
import { presentAnswer, scopeOfHeadlines } from "../scope.js";
import { isSame } from "../view.js";
import { csv, draw, latex, svg, tableOf } from "../wasm.js";
import { captioned, measuresTable } from "./captions.js";
import { copy, showDialog } from "./dialog.js";
import { withText } from "./png-text.js";

/** @typedef {import("../app.js").App} App */
/** @typedef {import("./captions.js").Captioned} Captioned */
/**
 * One row of the dialog. Its content is made only when it is asked for.
 * @typedef {{ label: string, file: string, type: string, make: () => string | Promise<Blob> }} Export
 */

/** 300 dots per inch at a width of 32 cm. */
const PRINT = { width: 3840, height: 2400, font: 76, dark: false };
/** Tells a spreadsheet that a CSV file is UTF-8. */
const BYTE_ORDER_MARK = "\uFEFF";
const OUTDATED =
  "The results on the page are not those of the present input. Let them finish, or mend the input, and export again.";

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

/** @param {Captioned} chart @returns {Table} */
const chartTable = ({ image, lines }) => ({ ...tableOf(image), caption: lines });

/** @param {"Chart" | "Measures"} name @param {() => Table} table @returns {Export[]} */
function tableExports(name, table) {
  const stem = name.toLowerCase();
  return [
    { label: `${name} as CSV`, file: `${stem}.csv`, type: "text/csv", make: () => BYTE_ORDER_MARK + csv(table()) },
    { label: `${name} as a LaTeX table`, file: `${stem}.tex`, type: "application/x-tex", make: () => latex(table()) },
  ];
}

/** @param {Captioned} chart @returns {Export[]} */
const chartExports = (chart) => [
  {
    label: `Chart as PNG, ${PRINT.width} × ${PRINT.height}`,
    file: "chart.png",
    type: "image/png",
    make: () => png(chart.image),
  },
  { label: "Chart as SVG", file: "chart.svg", type: "image/svg+xml", make: () => svg(chart.image) },
  ...tableExports("Chart", () => chartTable(chart)),
];

/**
 * The view with its results, in a file that can be opened again.
 * @param {App} app
 * @param {Captioned | undefined} chart
 * @param {Solved | undefined} solved
 * @returns {Export}
 */
function jsonExport(app, chart, solved) {
  const { view } = app;
  const sized = presentAnswer(app);
  const make = () => {
    const exported = {
      chart: chart && { ...chartTable(chart), accuracy: chart.image.accuracy },
      result: solved?.report,
      result_describes: (solved && scopeOfHeadlines(app)) || undefined,
      answer: sized && {
        verdict: sized.sentence,
        value: sized.value,
        scenario: sized.answered,
        result: sized.solved?.report,
      },
    };
    return JSON.stringify({ ...view, layout: undefined, exported });
  };
  return { label: "Everything as JSON", file: "results.json", type: "application/json", make };
}

/** @param {App} app @param {Chart | undefined} shown @returns {Export[]} */
function exportsOf(app, shown) {
  const { view, solved } = app;
  const chart = shown?.input && captioned(app, shown, shown.input);
  const isSolved = view.tab !== "trace" && solved && !app.refused && isSame(solved.scenario, view.scenario);
  const measures = measuresTable(app, isSolved ? app.allSolved : []);
  return [
    ...(chart ? chartExports(chart) : []),
    ...(measures ? tableExports("Measures", () => measures) : []),
    jsonExport(app, chart, isSolved ? solved : undefined),
  ];
}

/**
 * Whether the chart and the pins' results were made from the view as it is now.
 * @param {App} app
 * @param {Chart | undefined} shown
 */
function isUpToDate({ view, pins, isHeld }, shown) {
  const input = shown?.input;
  if (input && "scenarios" in input && !isSame(input.scenarios[0].scenario, view.scenario)) return false;
  if (view.tab === "trace") return true;
  const scenariosOf = (/** @type {{ scenario: Json }[]} */ all) => all.map(({ scenario }) => scenario);
  return !isHeld && isSame(scenariosOf(pins), scenariosOf(view.pins ?? []));
}

/** @param {import("./dialog.js").Dialog} dialog @param {Export} item */
function exportRow({ attempt }, { label, file, type, make }) {
  const save = async () => download(`burstlab-${file}`, new Blob([await make()], { type }));
  return h(
    "div",
    { class: "export" },
    h("span", {}, label),
    button("Download", () => attempt(save, "Downloaded."), { "aria-label": `Download ${label}` }),
    button("Copy", () => attempt(() => copy(make()), "Copied."), { "aria-label": `Copy ${label}` }),
  );
}

/**
 * @param {App} app
 * @param {Chart | undefined} shown
 * @param {boolean} isBusy Some work on the page is unfinished, cancelled or refused.
 */
export function showExport(app, shown, isBusy) {
  showDialog("Export", (dialog) => {
    if (isBusy || !isUpToDate(app, shown)) return [h("p", {}, OUTDATED)];
    return exportsOf(app, shown).map((item) => exportRow(dialog, item));
  });
}

// The chart and the numbers as files or on the clipboard. Each states its scenario.
import { button, download, h } from "../dom.js";
import { comparison } from "../tabs/compare.js";
import { csv, draw, latex, svg, tableOf } from "../wasm.js";
import { copy, showDialog } from "./dialog.js";

/** 300 dots per inch at a width of 32 cm. */
const PRINT = { width: 3840, height: 2400, font: 76, dark: false };

/** @param {Chart} chart @returns {Promise<Blob>} */
function png(chart) {
  const canvas = h("canvas");
  draw(canvas, chart, PRINT);
  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error("The image could not be made.")))),
  );
}

/** @param {import("../app.js").App} app @param {Chart | undefined} shown @param {boolean} isStale The page shows results that are not those of its scenario. */
export function showExport(app, shown, isStale) {
  showDialog("Export", ({ attempt }) => {
    if (isStale)
      return [
        h(
          "p",
          {},
          "The results on the page are not those of the present input. Let them finish, or mend the input, and export again.",
        ),
      ];
    const { view, solved } = app;
    const scenarios = [{ name: view.name ?? "Scenario", scenario: view.scenario }, ...(view.pins ?? [])].map(
      ({ name, scenario }) => `${name}: ${JSON.stringify(scenario)}`,
    );
    const isSimulated = shown?.accuracy.includes("simulated");
    const caption = [
      `Burstlab. Values are ${shown?.accuracy}${isSimulated ? `, seed ${view.seed ?? 1}` : ""}.`,
      ...(shown?.subject ? [shown.subject] : scenarios),
    ];
    const chart = shown && { ...shown, title: view.title, caption };
    const measures = solved && !app.refused && !shown?.subject && { ...comparison(app), caption: scenarios };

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
    const everything = () =>
      JSON.stringify({
        ...view,
        layout: undefined,
        exported: {
          chart: chart && { ...tableOf(chart), accuracy: chart.accuracy },
          result: measures ? solved.report : undefined,
        },
      });
    return [
      chart && [
        row("Chart as PNG, 3840 × 2400", "chart.png", "image/png", () => png(chart)),
        row("Chart as SVG", "chart.svg", "image/svg+xml", () => svg(chart)),
        ...tables("Chart", () => tableOf(chart)),
      ],
      measures && tables("Measures", () => measures),
      row("Everything as JSON", "results.json", "application/json", everything),
    ];
  });
}

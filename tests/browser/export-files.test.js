// Exported files, in the programs that read them.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import * as t from "./harness.js";

const skip = Boolean(spawnSync("pdflatex", ["--version"]).error) && "pdflatex is not on PATH";
const unusual = (text) => text.match(/[^ -~\n]/gu) ?? [];

/** A few examples that between them hold every character beyond ASCII of all, first in their legends and then anywhere. */
function examples() {
  const entries = t.readJson("www/content/gallery.json").flatMap(({ entries }) => entries);
  const legend = ({ view }) => [view, ...(view.pins ?? [])].map(({ name }) => name).join();
  const seen = new Set();
  const isNew = (text) => seen.size < unusual(text).reduce((all, symbol) => all.add(symbol), seen).size;
  const chosen = [legend, JSON.stringify].flatMap((textOf) => entries.filter((entry) => isNew(textOf(entry))));
  return [...new Set(chosen)].map((entry) => ({ index: entries.indexOf(entry), title: entry.title }));
}

async function latexTables(page) {
  await t.press(page, "Export");
  const tables = [];
  for (const button of await page.getByRole("button", { name: /^Download .* LaTeX/ }).all())
    tables.push(String(await t.downloaded(page, await button.getAttribute("aria-label"))));
  await page.keyboard.press("Escape");
  assert.ok(tables.length);
  return tables;
}

test("LaTeX exports compile with no packages, whatever their labels hold", { skip }, async (context) => {
  const known = [...new Set(unusual(readFileSync("src/plot/latex.rs", "utf8")))];
  const ascii = Array.from({ length: 127 }, (_, code) => String.fromCharCode(code + 1));
  const marks = "a\u0302 β\u0304 ²\u0301 ß\u0327 ᵀ\u0303 ‰‰ ²′² x²₁² ^^M \\end{tabular} שלום \u2028\ufeff";
  const names = [known.join(""), known.join("x"), `[${ascii.join("")}`, `*${marks}`];
  // Thousands of rows are more than one box of TeX's can hold.
  const long = { ...t.MM1, arrival_rate: 1, capacity: 3000 };
  const page = await t.open({ scenario: long, name: "β", pins: names.map((name) => ({ name, scenario: t.MM1 })) });
  const tables = await latexTables(page);
  assert.match(tables[0], /\$3000\$/);
  assert.match(tables[0], /\[U\+1F642\]/);
  for (const { index, title } of examples()) {
    await t.openFigure(page, index);
    await t.act(page, page.getByRole("heading", { name: title }).waitFor());
    if (await page.getByRole("button", { name: "Start", exact: true }).isVisible()) await t.press(page, "Start");
    tables.push(...(await latexTables(page)));
  }
  assert.ok(tables.slice(2).some((table) => /^[^%].*\\beta/m.test(table)));
  assert.deepEqual(unusual(tables.join("")), []);

  const cwd = mkdtempSync(join(tmpdir(), "burstlab-"));
  context.after(() => rmSync(cwd, { recursive: true }));
  writeFileSync(join(cwd, "all.tex"), `\\documentclass{article}\\begin{document}\n${tables.join("\n")}\\end{document}`);
  const { status } = spawnSync("pdflatex", ["-interaction=batchmode", "-halt-on-error", "all.tex"], { cwd });
  const log = readFileSync(join(cwd, "all.log"), "latin1");
  assert.equal(status, 0, log.slice(-2000));
  assert.deepEqual(log.match(/Missing character.*|.*invalid in math mode.*/g), null);
});

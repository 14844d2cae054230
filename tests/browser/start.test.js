// Places and browsers in which the page cannot run. Each must say why, and what to do.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { serve } from "../../scripts/lib/serve.js";
import * as t from "./harness.js";

/** Not the harness's page, since the browser rightly reports these failures on the console. */
async function visit(prepare, address = t.site.url, options = {}) {
  const page = await (await t.browser.newContext({ serviceWorkers: "block", ...options })).newPage();
  await prepare(page);
  await page.goto(address);
  return page;
}

async function assertRefuses(frame, words) {
  await frame.getByRole("alert").waitFor();
  const text = await frame.locator("body").innerText();
  assert.match(text, words);
  assert.doesNotMatch(text, /is starting|memory|Unexpected|magic/);
}

const inFrame = async (sandbox) => {
  const course = `${t.site.url}course.html`;
  const body = `<iframe sandbox="${sandbox}" src="${t.linkTo(t.MM1)}" width="1200" height="700"></iframe>`;
  const page = await visit(
    (page) => page.route(course, (route) => route.fulfill({ contentType: "text/html", body })),
    course,
    { serviceWorkers: "allow" },
  );
  return page.frames()[1];
};

test("opened as a file, it says how to serve it", async () => {
  await assertRefuses(await visit(() => {}, pathToFileURL("dist/index.html").href), /as a file.*http\.server/s);
});

test("a sandboxed frame names the permission that it lacks, and runs with it", async () => {
  const frame = await inFrame("allow-scripts");
  await assertRefuses(frame, /allow-same-origin/);
  assert.equal(await frame.getByRole("link").getAttribute("href"), t.linkTo(t.MM1));
  const allowed = await inFrame("allow-scripts allow-same-origin");
  await t.settled(allowed);
  t.assertClose(await t.measure(allowed, "mean_wait"), 4);
});

test("a browser that lacks a feature is told which, and the versions that the docs name", async () => {
  const cases = [
    [() => delete window.WebAssembly, /WebAssembly is missing/],
    // 123 is the type of a vector.
    [() => (WebAssembly.validate = (bytes) => !bytes.includes(123)), /lacks WebAssembly SIMD\./],
    [() => (window.Worker = class {}), /lacks module workers\./],
    [() => delete Array.prototype.toSpliced, /lacks the JavaScript/],
    [() => delete window.HTMLDialogElement, /lacks dialogs/],
    [() => (CSS.supports = (query) => !query.includes(":has")), /lacks the CSS/],
  ];
  const versions = readFileSync("docs/hosting.md", "utf8").match(/(?<=^\| )(Chrome or Edge|Firefox|Safari) [\d.]+/gm);
  assert.equal(versions.length, 3);
  for (const [cripple, words] of cases) {
    const page = await visit((page) => page.addInitScript(cripple));
    for (const expected of [words, ...versions.map((version) => new RegExp(version))])
      await assertRefuses(page, expected);
    await page.context().close();
  }
});

test("a file that is missing, blocked or unreadable is explained", async () => {
  const missing = (route) => route.fulfill({ status: 404 });
  const policy = { "content-security-policy": "script-src 'self'", "content-type": "text/html" };
  const cases = [
    ["**/app-*/*", missing, /script could not be loaded.*Reload/s],
    ["**/main.js", (route) => route.abort("blockedbyclient"), /script could not be loaded.*blocker/s],
    [
      "**/main.js",
      (route) => route.fulfill({ contentType: "text/javascript", body: "a |> b" }),
      /cannot read.*Firefox/s,
    ],
    ["**/worker.js", missing, /solver could not be loaded.*Reload/s],
    ["**/*.wasm", missing, /WebAssembly could not be loaded.*Reload/s],
    ["**/*.wasm", (route) => route.fulfill({ body: "<!doctype html>" }), /damaged.*Reload/s],
    [t.site.url, (route) => route.fulfill({ headers: policy, path: "dist/index.html" }), /wasm-unsafe-eval/],
  ];
  for (const [files, answer, words] of cases) {
    const page = await visit((page) => page.context().route(files, answer));
    await assertRefuses(page, words);
    await page.context().close();
  }
});

test("where no script runs, the page itself says what to do", async () => {
  const off = await visit(() => {}, t.site.url, { javaScriptEnabled: false });
  const blocked = await visit((page) => page.route("**/*.js", (route) => route.abort()));
  for (const page of [off, blocked]) assert.match(await page.locator("body").innerText(), /allow JavaScript/);
});

test("Trunk's own output, with nothing bundled, solves in both programs and loads its lessons", async (context) => {
  const host = await serve("target/site", { prefix: "/plain/" });
  context.after(host.close);
  const page = await t.open(t.linkTo(t.MM1, host.url));
  t.assertClose(await t.measure(page, "mean_in_system"), 4);
  assert.ok((await t.dataPixels(page.locator(".panel canvas"))) > 300);
  const [{ scenario, expect, rel_tol }] = t.readJson("tests/reference/scheduling.json");
  await t.act(page, page.goto(t.linkTo(scenario, host.url)));
  t.assertClose(await t.measure(page, "mean_wait"), expect.measures.mean_wait, rel_tol);
  await t.press(page, "Lessons");
  await page.getByRole("dialog").getByText("Little's law").first().waitFor();
});

// Chromium on dist/, served from a sub-path by a plain file server. Every page is checked for errors and outside requests.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, afterEach } from "node:test";
import { launch } from "../../scripts/lib/chromium.js";
import { serve } from "../../scripts/lib/serve.js";

export const site = await serve("dist", { prefix: "/courses/queueing/" });
export const browser = await launch();
let faults = [];

afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  const found = faults;
  faults = [];
  assert.deepEqual(found, []);
});
after(async () => {
  await browser.close();
  site.close();
});

export const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
export const B3 = readJson("benches/workloads/tagged-16.json");
export const scenario = (model, fields) => ({ version: 1, model, ...fields });
export const MM1 = scenario("multi-server", { arrival_rate: 0.8, service_rate: 1, servers: 1 });
export const linkTo = (content, url = site.url) =>
  `${url}#json=${encodeURIComponent(JSON.stringify(content.scenario ? { version: 1, ...content } : content))}`;

/** Opens a link, a scenario or a view in a new browser context. */
export async function open(content = site.url, options = {}, prepare = () => {}) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, ...options });
  context.setDefaultTimeout(Number(process.env.TIMEOUT_MS ?? 60_000));
  const address = typeof content === "string" ? content : linkTo(content);
  context.on(
    "request",
    (request) =>
      new URL(request.url()).origin === new URL(address).origin || faults.push(`left the origin: ${request.url()}`),
  );
  context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  context.on("weberror", (error) => faults.push(error.error().stack));
  const page = await context.newPage();
  await prepare(page);
  await page.goto(address);
  await settled(page);
  return page;
}

/** Waits until nothing has been solving for a few frames. */
export const settled = (page) =>
  page.evaluate(async () => {
    const deadline = performance.now() + 120_000;
    for (let quiet = 0; quiet < 5;) {
      await new Promise(requestAnimationFrame);
      const isBusy =
        !document.querySelector("main") ||
        document.querySelector('[data-state="busy"], [data-state="filling"], [aria-busy="true"]');
      quiet = isBusy ? 0 : quiet + 1;
      if (performance.now() > deadline) throw new Error("The page never settled");
    }
  });

export async function act(page, action) {
  await action;
  await settled(page);
}

export const press = (page, name) => act(page, page.getByRole("button", { name, exact: true }).first().click());
export const showTab = (page, name) => act(page, page.getByRole("tab", { name }).click());
export const field = (page, pointer) => page.locator(`[data-field="${pointer}"]:visible`);
export const typed = (page, pointer) => field(page, pointer).getByRole("textbox");
export const type = (page, pointer, text) => act(page, typed(page, pointer).fill(text));
export const measure = async (page, name) =>
  Number(await page.locator(`[data-measure="${name}"]`).getAttribute("data-value"));
export const alerts = (page) => page.getByRole("alert").allTextContents();
export const pixels = (page, selector = ".panel canvas") =>
  page
    .locator(selector)
    .first()
    .evaluate((canvas) => canvas.toDataURL());

/** Commits a tab's setting, as leaving its box does. */
export async function set(page, label, text) {
  await page.getByLabel(label, { exact: true }).fill(text);
  await act(page, page.keyboard.press("Enter"));
}

/** The pixels of a canvas that have a strong colour. Axes, grid and text are grey, so these are data. */
export const dataPixels = (locator) =>
  locator.evaluate((canvas) => {
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    copy.drawImage(canvas, 0, 0);
    // The legend stands at the top.
    const { data } = copy.getImageData(0, Math.floor(canvas.height / 8), canvas.width, canvas.height);
    let count = 0;
    for (let index = 0; index < data.length; index += 4) count += Math.abs(data[index] - data[index + 2]) > 100 ? 1 : 0;
    return count;
  });

export async function tableRows(page) {
  const rows = await page.locator(".figure table tr").all();
  return Promise.all(rows.map((row) => row.locator("th, td").allTextContents()));
}

export async function shareLink(page) {
  await page.getByRole("button", { name: "Share", exact: true }).click();
  const link = await page.getByLabel("Link", { exact: true }).inputValue();
  await page.keyboard.press("Escape");
  return link;
}

export async function downloaded(page, name) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name, exact: true }).click(),
  ]);
  return readFileSync(await download.path());
}

export async function pick(page, name, file, buffer) {
  const [chooser] = await Promise.all([
    page.waitForEvent("filechooser"),
    page.getByRole("button", { name, exact: true }).click(),
  ]);
  await act(page, chooser.setFiles({ name: file, mimeType: "application/octet-stream", buffer }));
}

export function assertClose(found, expected, tolerance = 1e-8) {
  assert.ok(Math.abs(found - expected) <= tolerance * Math.abs(expected), `${found} should be ${expected}`);
}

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
export const MODELS =
  "multi-server machine-repair single-server general scheduling network custom tagged path multiplexer threshold trains".split(
    " ",
  );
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
const GROUPS = {
  Results: ["Distributions"],
  "What if": ["Sweep", "Size", "Compare"],
  Watch: ["Animation", "Over time"],
  Check: ["Simulate", "Methods"],
};

/** Goes to a view by way of its group, without waiting for its work. */
export async function clickTab(page, name) {
  const group = Object.keys(GROUPS).find((own) => GROUPS[own].includes(name)) ?? name;
  const tab = page.getByRole("tab", { name: group });
  if ((await tab.getAttribute("aria-selected")) !== "true") await tab.click();
  const member = page.locator(".members").getByRole("button", { name, pressed: false });
  if (await member.count()) await member.click();
}
export const showTab = (page, name) => act(page, clickTab(page, name));

/** Shows every view in turn, and yields its name. */
export async function* everyTab(page) {
  for (const group of await page.getByRole("tab").allTextContents()) {
    await showTab(page, group);
    const members = await page.locator(".members button").allTextContents();
    for (const name of members.length ? members : [GROUPS[group]?.[0] ?? group]) {
      await showTab(page, name);
      yield name;
    }
  }
}

export async function browse(page, kind = "Models") {
  await page.getByRole("button", { name: /^Catalogue/ }).click();
  await page.getByRole("dialog").getByRole("button", { name: kind, exact: true }).click();
  await page.locator('dialog .stack:not([aria-busy="true"])').waitFor({ state: "attached" });
}
export const card = (page, title) =>
  page.locator("dialog .card").filter({ has: page.getByText(title, { exact: true }) });
export async function choose(page, preset) {
  await browse(page);
  await act(page, card(page, preset).click());
}
/** For each model, the titles of its presets. */
export async function presetTitles(page) {
  await browse(page);
  const sections = await page.locator("dialog section").all();
  const titles = await Promise.all(sections.map((section) => section.locator("strong").allTextContents()));
  await page.keyboard.press("Escape");
  return titles;
}
export async function openFigure(page, index) {
  await browse(page, "Figures");
  await page.locator("dialog .card").nth(index).click();
}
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

/** The text of each box and menu in sight that is too narrow for it. */
export const cutOff = (page) =>
  page.evaluate(() => {
    const ruler = new OffscreenCanvas(1, 1).getContext("2d");
    const textOf = (own) => own.selectedOptions?.[0]?.text ?? (own.value || own.placeholder);
    const isCut = (own) => {
      const style = getComputedStyle(own);
      ruler.font = `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
      const arrow = own.matches("select") ? 14 : 0;
      const room = own.clientWidth - parseFloat(style.paddingLeft) - parseFloat(style.paddingRight) - arrow;
      const lines = own.matches("select") ? Math.floor(own.clientHeight / (1.15 * parseFloat(style.fontSize))) : 1;
      return ruler.measureText(textOf(own)).width > room * Math.max(lines, 1) + 1;
    };
    const boxes = [...document.querySelectorAll('input[type="text"]:not([readonly]), select')];
    return boxes.filter((own) => own.checkVisibility() && isCut(own)).map(textOf);
  });

// Starts the page and puts its parts together. Data flows one way: form, view, worker, result, chart.
import { App } from "./app.js";
import { SceneCanvas } from "./charts/scene.js";
import { showExport } from "./dialogs/export.js";
import { openFile } from "./dialogs/file.js";
import { button, h, messageOf, refill } from "./dom.js";
import { pretty } from "./format.js";
import { createForm } from "./form/form.js";
import { createHeader } from "./header.js";
import { listenToKeys } from "./keys.js";
import { createLesson } from "./lessons/lesson.js";
import { keepOffline } from "./offline.js";
import { createResults } from "./results.js";
import { presentAnswer } from "./scope.js";
import { Stage } from "./stage.js";
import { createTabs } from "./tabs/tabs.js";
import { createWelcome } from "./welcome.js";
import { titleOf } from "./words.js";
import { Pool } from "./work/pool.js";

/** A dropped file is a scenario or a view if it is JSON, and otherwise a trace. @param {App} app */
function acceptDrops(app) {
  addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
  addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    if (/\.json$/i.test(file.name))
      return void openFile(app, file).catch((error) =>
        app.tell(`${file.name} could not be opened. ${messageOf(error)}`),
      );
    app.held = undefined;
    app.store.change({ tab: "trace" });
    app.takeTrace(file);
  });
}

/** Messages about the page as a whole, and the question that long work asks first. @param {App} app */
function createNotices(app) {
  const element = h("div", { class: "notices" });
  const start = () => {
    app.held = undefined;
    app.notify();
  };
  const update = () => {
    const seconds = app.isHeld ? app.held?.seconds : undefined;
    refill(element, [app.notice, app.remark, seconds], () => [
      app.remark &&
        h(
          "div",
          { class: "notice", role: "status" },
          h("p", {}, app.remark),
          button("Dismiss", () => app.setRemark("")),
        ),
      app.notice &&
        h(
          "div",
          { class: "notice" },
          h("p", { role: "alert", class: "refusal" }, app.notice),
          button("Dismiss", () => app.tell("")),
        ),
      seconds !== undefined &&
        h(
          "div",
          { class: "notice", role: "status" },
          h(
            "p",
            {},
            `This view may take about ${pretty(Number(seconds.toPrecision(1)))} seconds to solve. You can cancel at any time.`,
          ),
          button("Start", start, { class: "primary" }),
        ),
    ]);
  };
  return { element, update };
}

/** @param {App} app */
function assemble(app) {
  const [tabs, form, stage, lesson, notices, welcome, sketch, largeSketch] = [
    createTabs(app),
    createForm(app),
    new Stage(app),
    createLesson(app),
    createNotices(app),
    createWelcome(app),
    new SceneCanvas(),
    new SceneCanvas(),
  ];
  const reveal = button("Show the results", () => app.store.change({ hidden: false }));
  const cover = h("div", { class: "cover" }, largeSketch.element, reveal);
  const body = h("div", { class: "body" }, tabs.panel, cover);
  const [results, notation] = [createResults(app, body), h("p", { class: "notation" })];
  const isStale = () =>
    "faulty" in document.body.dataset ||
    Boolean(
      body.querySelector("[data-state]:not([data-state='fresh'])") ||
      (body.dataset.state !== "fresh" && body.querySelector(".follows")),
    );
  const header = createHeader(app, {
    present: () => stage.present(true),
    exportAll: () => showExport(app, tabs.showing()?.chart?.(), isStale()),
  });
  const main = h(
    "main",
    {},
    h("h1", { class: "unseen" }, "Burstlab"),
    notices.element,
    welcome.element,
    lesson.element,
    results.element,
    tabs.strip,
    body,
    stage.element,
  );
  const side = h(
    "aside",
    { "aria-label": "Scenario" },
    h("div", { class: "sketch" }, sketch.element, notation),
    form.element,
  );
  document.body.replaceChildren(header.element, main, side);
  app.onNewSubject(() => side.scrollTo(0, 0));

  /** @type {[Outline?, boolean?]} */
  let sketched = [];
  const update = () => {
    const { view, outline } = app;
    const [title, layout] = [view.title ? `${titleOf(view)} – Burstlab` : "Burstlab", view.layout ?? "full"];
    if (document.title !== title) document.title = title;
    if (document.body.dataset.layout !== layout) document.body.dataset.layout = layout;
    document.body.toggleAttribute("data-guessing", Boolean(view.hidden));
    // The worker is asked first, so that it solves while the rest of the page is brought up to date.
    for (const part of [results, tabs, form, stage, header, lesson, notices, welcome]) part.update();
    document.body.toggleAttribute(
      "data-faulty",
      form.hasFault() || stage.controls.hasFault || Boolean(tabs.showing()?.hasFault?.()),
    );
    // The value that Size is about to find need not be valid yet. Its own field still says what is wrong with it.
    const isAtFault = app.refused?.isReadable && app.refused.error.field === view.size?.vary;
    const isSought = view.tab === "size" && app.refused && (isAtFault || presentAnswer(app)?.answered);
    document.body.toggleAttribute("data-sought", Boolean(isSought));
    reveal.hidden = Boolean(view.lesson);
    if (outline === sketched[0] && view.hidden === sketched[1]) return;
    sketched = [outline, view.hidden];
    const report = app.solved?.outline === outline ? app.solved?.report : undefined;
    for (const own of view.hidden ? [sketch, largeSketch] : [sketch]) own.sketch(outline, report, view.hidden);
    const size = report?.chain
      ? `, ${report.chain.size.toLocaleString("en")} state${report.chain.size > 1 ? "s" : ""}`
      : "";
    notation.textContent = outline
      ? outline.notation + size + (outline.load && !view.hidden ? `, load ${pretty(outline.load, 3)}` : "")
      : "";
  };
  app.listen(update);
  update();
  listenToKeys(app, stage, tabs.showing);
  return header;
}

async function start() {
  const solver = new Pool(1);
  const app = new App(await solver.run({ op: "describe" }), solver);
  await app.openAddress(true);
  const header = assemble(app);
  addEventListener("popstate", () => app.openAddress(false));
  acceptDrops(app);
  setTimeout(() => {
    app.pool.warm("web");
    // A model that fails to load here is reported when it is asked for.
    app.loadAllModels().catch(() => {});
    // Browsers allow this on HTTPS and on localhost only. Elsewhere the page simply needs its network.
    keepOffline(header.offerUpdate).catch(() => {});
  }, 300);
}

start().catch(reportError);

// Messages about the page as a whole, and the question that long work asks before it starts.
import { button, h, refill } from "./dom.js";
import { pretty } from "./format.js";

/** @param {App} app */
function remarkElement(app) {
  const dismiss = button("Dismiss", () => app.setRemark(""));
  return h("div", { class: "notice", role: "status" }, h("p", {}, app.remark), dismiss);
}

/** @param {App} app */
function noticeElement(app) {
  const dismiss = button("Dismiss", () => app.tell(""));
  return h("div", { class: "notice" }, h("p", { role: "alert", class: "refusal" }, app.notice), dismiss);
}

/** @param {App} app @param {number} seconds */
function longWorkElement(app, seconds) {
  const start = () => {
    app.held = undefined;
    app.notify();
  };
  const roughSeconds = pretty(Number(seconds.toPrecision(1)));
  return h(
    "div",
    { class: "notice", role: "status" },
    h("p", {}, `This view may take about ${roughSeconds} seconds to solve. You can cancel at any time.`),
    button("Start", start, { class: "primary" }),
  );
}

/** @param {App} app */
export function createNotices(app) {
  const element = h("div", { class: "notices" });
  const update = () => {
    const seconds = app.isHeld ? app.held?.seconds : undefined;
    refill(element, [app.notice, app.remark, seconds], () => [
      app.remark && remarkElement(app),
      app.notice && noticeElement(app),
      seconds !== undefined && longWorkElement(app, seconds),
    ]);
  };
  return { element, update };
}

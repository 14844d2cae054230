// Pinning scenarios to compare them.
import { button, h, refill } from "./dom.js";
import { patched } from "./form/schema.js";
import { MOST_PINS } from "./view.js";

/** @param {Outline | undefined} outline */
export const hasBursts = (outline) => Object.keys(outline?.smooth ?? {}).length > 0;

/** The view's scenario at the same load without bursts, if it has any. @param {import("./app.js").App} app */
function smoothScenario({ outline, view, refused }) {
  const isCurrent = outline && (!refused || refused.isReadable);
  return isCurrent && hasBursts(outline) ? patched(view.scenario, outline.smooth) : undefined;
}

/** @param {import("./app.js").App} app */
export function pinButtons(app) {
  const element = h("div", { class: "pinning" });
  const pins = () => app.view.pins ?? [];
  /** @param {string} name @param {Json} scenario */
  const pin = (name, scenario) => app.store.change({ pins: [...pins(), { name, scenario }] });
  const freeName = () =>
    [..."ABCDEFGHI"].map((letter) => `Pin ${letter}`).find((name) => pins().every((pin) => pin.name !== name)) ?? "Pin";
  const update = () => {
    const [isFull, canSmooth] = [pins().length >= MOST_PINS, hasBursts(app.outline)];
    const disabled = isFull || Boolean(app.refused);
    const title = isFull ? `At most ${MOST_PINS} scenarios can be pinned` : undefined;
    refill(element, [disabled, canSmooth, pins().length > 0], () => [
      button("Pin", () => pin(freeName(), app.view.scenario), {
        disabled,
        title: title ?? "Keep this scenario on the chart",
      }),
      canSmooth &&
        button("Pin without bursts", () => pin("Without bursts", smoothScenario(app)), {
          disabled,
          title: title ?? "The same load, as Bernoulli or Poisson arrivals",
        }),
      pins().length > 0 && button("Unpin all", () => app.store.change({ pins: undefined })),
    ]);
  };
  return { element, update };
}

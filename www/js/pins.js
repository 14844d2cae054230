// The buttons that pin a scenario, which keeps it on the charts for comparison.
import { button, h, refill } from "./dom.js";
import { patched } from "./form/schema.js";
import { MOST_PINS } from "./view.js";

/**
 * Whether the arrivals are other than Poisson, or Bernoulli in discrete time. The outline's `smooth` holds the fields
 * that would make them so at the same load.
 * @param {Outline | undefined} outline
 */
export const hasBursts = (outline) => Object.keys(outline?.smooth ?? {}).length > 0;

/**
 * The view's scenario with Poisson or Bernoulli arrivals at the same load, unless it has those already.
 * @param {App} app
 */
function scenarioWithoutBursts({ outline, view, refused }) {
  const isOutlineCurrent = outline && (!refused || refused.isReadable);
  return isOutlineCurrent && hasBursts(outline) ? patched(view.scenario, outline.smooth) : undefined;
}

/** @param {Pin[]} pins */
function unusedName(pins) {
  const names = [..."ABCDEFGHI"].map((letter) => `Pin ${letter}`);
  return names.find((name) => pins.every((pin) => pin.name !== name)) ?? "Pin";
}

/** @param {App} app */
export function pinButtons(app) {
  const element = h("div", { class: "pinning" });
  const pins = () => app.view.pins ?? [];
  const add = (/** @type {Pin} */ pin) => app.store.change({ pins: [...pins(), pin] });
  const pinCurrent = () => add({ name: unusedName(pins()), scenario: app.view.scenario });
  const pinWithoutBursts = () => add({ name: "Without bursts", scenario: scenarioWithoutBursts(app) });
  const update = () => {
    const isFull = pins().length >= MOST_PINS;
    const isBursty = hasBursts(app.outline);
    const disabled = isFull || Boolean(app.refused);
    const attributes = (/** @type {string} */ help) => ({
      disabled,
      title: isFull ? `At most ${MOST_PINS} scenarios can be pinned` : help,
    });
    refill(element, [disabled, isBursty, pins().length > 0], () => [
      button("Pin", pinCurrent, attributes("Keep this scenario on the chart")),
      isBursty &&
        button("Pin without bursts", pinWithoutBursts, attributes("The same load, as Bernoulli or Poisson arrivals")),
      pins().length > 0 && button("Unpin all", () => app.store.change({ pins: undefined })),
    ]);
  };
  return { element, update };
}

// The boxes for the queue that a trace is replayed through.
import { h, labelled } from "../dom.js";
import { numberInput, parsedInput, unlessWhole } from "../form/settings.js";
import { plain } from "../format.js";
import { readNumber } from "../wasm.js";
import { readDuration, serviceScale } from "./durations.js";
import { originsOf, queueOf } from "./queue.js";

/** @import { Stated } from "./queue.js" */

/** The limits of replay. */
const MOST_SERVERS = 50_000;
const MOST_CAPACITY = 100_000;
/** A value that was typed is shown whole, and one that follows is rounded. */
const TYPED_DIGITS = 10;
const DERIVED_DIGITS = 4;

/** @param {string} label @param {HTMLElement} box @param {string} origin */
function labelledWithOrigin(label, box, origin) {
  box.querySelector(".line")?.append(h("span", { class: "unit", "data-origin": label }, `(${origin})`));
  box.querySelector("input")?.setAttribute("aria-description", origin);
  return labelled(label, box);
}

/**
 * @param {string} text
 * @param {string} shownUnit A bare number is in this.
 */
function readService(text, shownUnit) {
  const hasUnit = /\p{L}|:/u.test(text);
  const service = readDuration(hasUnit ? text : `${text} ${shownUnit}`);
  if (!(service && service.seconds > 0)) throw new Error("must be a time above 0, such as 4 s");
  return service;
}

/**
 * An empty box means no limit.
 * @param {string} text
 */
function readCapacity(text) {
  if (/^\s*(unlimited|∞)?\s*$/i.test(text)) return undefined;
  const capacity = readNumber(text);
  const refusal = unlessWhole(1, MOST_CAPACITY)(capacity);
  if (refusal) throw new Error(`${refusal}, or empty for no limit`);
  return capacity;
}

/**
 * @param {App} app
 * @param {Stated} stated
 * @param {import("../../traces.js").TraceDescription} described
 * @param {(changes: Partial<Stated>) => void} change
 */
export function queueControls(app, stated, described, change) {
  const { load, service_seconds, servers, capacity } = queueOf(stated, described);
  const origins = originsOf(stated, described);
  const scale = serviceScale(stated, service_seconds);
  const loadBox = numberInput(
    app,
    stated.load ?? Number(load.toPrecision(DERIVED_DIGITS)),
    (load) => change({ load, service: undefined }),
    (load) => !(load > 0) && "must be above 0",
  );
  const serviceBox = parsedInput(
    app,
    plain(scale.show(service_seconds), stated.service ? TYPED_DIGITS : DERIVED_DIGITS),
    (text) => change({ service: readService(text, scale.name), load: undefined }),
    scale.name,
  );
  const serversBox = numberInput(app, servers, (servers) => change({ servers }), unlessWhole(1, MOST_SERVERS));
  const capacityBox = parsedInput(app, String(capacity ?? ""), (text) => change({ capacity: readCapacity(text) }));
  Object.assign(capacityBox.querySelector("input") ?? {}, {
    placeholder: "unlimited",
    title: "The most in the system, counting those in service",
  });
  return [
    labelledWithOrigin("Load", loadBox, origins.load),
    labelledWithOrigin("Mean service", serviceBox, origins.service),
    labelled("Servers", serversBox),
    labelled("Capacity", capacityBox),
  ];
}

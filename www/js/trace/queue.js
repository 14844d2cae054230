// The queue that a trace is sent through. Of its load and its mean service time, the one last typed stays and the other follows.
import { h, labelled } from "../dom.js";
import { numberInput, parsedInput, unlessWhole } from "../form/settings.js";
import { plain } from "../format.js";
import { Units } from "../units.js";
import { readNumber, readQuantity } from "../wasm.js";
import { scaleFor } from "./summary.js";

const USUAL_LOAD = 0.8;
/** The limits of replay. */
const MOST_SERVERS = 50_000;
const MOST_CAPACITY = 100_000;
/** A value that was typed is shown whole, and one that follows is rounded. */
const TYPED_DIGITS = 10;
const DERIVED_DIGITS = 4;

/**
 * @typedef {import("../../traces.js").TraceDescription} Described
 * @typedef {{ servers: number, capacity?: number, load?: number, service?: { seconds: number, unit?: string } }} Stated
 *   What the user has said. It holds a load or a service time, never both.
 */

/** With neither typed, sizes that are lengths of time are served as long as they were. @param {Stated} stated @param {Described} described */
export function queueOf({ servers, capacity, load, service }, described) {
  const { rate } = described.curves.measures;
  const seconds = load === undefined ? (service?.seconds ?? described.read.sizes?.seconds) : undefined;
  if (seconds) return { servers, capacity, service_seconds: seconds, load: (rate * seconds) / servers };
  const loadPerServer = load ?? USUAL_LOAD;
  return { servers, capacity, service_seconds: (loadPerServer * servers) / rate, load: loadPerServer };
}

/** @param {Stated} stated */
export function checkCapacity({ servers, capacity }) {
  if (capacity !== undefined && capacity < servers)
    throw new Error(
      `Capacity is ${capacity}, but it counts those in service, so it must be at least the ${servers} servers.`,
    );
}

/** The unit that the service time was typed in, or else one that suits it. @param {Stated} stated @param {number} seconds */
export function serviceScale({ service }, seconds) {
  const units = new Units({ scenario: { model: "", units: { time: "s" } } });
  return units.named(service?.unit ?? scaleFor(seconds).name, "time") ?? units.own("time units");
}

/** Where the load and the service time each come from. @param {Stated} stated @param {Described} described */
function originsOf({ load, service }, described) {
  if (load !== undefined) return { load: "typed", service: "follows" };
  if (service) return { load: "follows", service: "typed" };
  if (described.read.sizes?.seconds) return { load: "follows", service: "measured" };
  return { load: "assumed", service: "follows" };
}

/** @param {string} label @param {HTMLElement} box @param {string} origin */
function labelledWithOrigin(label, box, origin) {
  box.querySelector(".line")?.append(h("span", { class: "unit", "data-origin": label }, `(${origin})`));
  box.querySelector("input")?.setAttribute("aria-description", origin);
  return labelled(label, box);
}

/** @param {string} text @param {string} shownUnit A bare number is in this. */
function readService(text, shownUnit) {
  const time = readQuantity(/\p{L}|:/u.test(text) ? text : `${text} ${shownUnit}`, "time", { seconds: 1 });
  if (!("value" in time && time.value > 0)) throw new Error("must be a time above 0, such as 4 s");
  return { seconds: time.value, unit: time.unit ?? undefined };
}

/** An empty box means no limit. @param {string} text */
function readCapacity(text) {
  if (/^\s*(unlimited|∞)?\s*$/i.test(text)) return undefined;
  const capacity = readNumber(text);
  const refusal = unlessWhole(1, MOST_CAPACITY)(capacity);
  if (refusal) throw new Error(`${refusal}, or empty for no limit`);
  return capacity;
}

/** @param {import("../app.js").App} app @param {Stated} stated @param {Described} described @param {(changes: Partial<Stated>) => void} state */
export function queueControls(app, stated, described, state) {
  const { load, service_seconds, servers, capacity } = queueOf(stated, described);
  const origins = originsOf(stated, described);
  const scale = serviceScale(stated, service_seconds);
  const loadBox = numberInput(
    app,
    stated.load ?? Number(load.toPrecision(DERIVED_DIGITS)),
    (load) => state({ load, service: undefined }),
    (load) => !(load > 0) && "must be above 0",
  );
  const serviceBox = parsedInput(
    app,
    plain(scale.show(service_seconds), stated.service ? TYPED_DIGITS : DERIVED_DIGITS),
    (text) => state({ service: readService(text, scale.name), load: undefined }),
    scale.name,
  );
  const serversBox = numberInput(app, servers, (servers) => state({ servers }), unlessWhole(1, MOST_SERVERS));
  const capacityBox = parsedInput(app, String(capacity ?? ""), (text) => state({ capacity: readCapacity(text) }));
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

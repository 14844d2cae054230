// Converts between model units and the units in which people type and read.
//
// A scenario holds every value in model units: slots, or an abstract time unit. Its optional `units` ("real units") say
// how long that unit is. The view's `typed_in` remembers the unit that each value was typed in, by key. A key is a
// field's JSON pointer, a measure's name, "until" for the end of a transient run, or "time" for the unit of all times.
import { pretty } from "./format.js";
import { clockOf, readQuantity, Refusal } from "./wasm.js";

/** From the shortest to the longest. */
const TIME_UNITS = [
  { name: "ns", seconds: 1e-9 },
  { name: "µs", seconds: 1e-6 },
  { name: "ms", seconds: 1e-3 },
  { name: "s", seconds: 1 },
  { name: "min", seconds: 60 },
  { name: "h", seconds: 3600 },
  { name: "d", seconds: 86400 },
];
export const TIME_NAMES = TIME_UNITS.map(({ name }) => name);

/** A service time this close to a whole unit is shown in it, so that rounding cannot turn 1 min into 60 s. */
const NEARLY_ONE = 0.999;
/** The relative rounding error that a few multiplications and divisions can leave. */
const CONVERSION_ERROR = 4e-15;

/** The power of time in each model unit that real units can replace. */
export const TIME_POWERS = new Map([
  ["slots", 1],
  ["time units", 1],
  ["slots²", 2],
  ["time units²", 2],
  ["per time unit", -1],
  ["per slot", -1],
]);

/**
 * @param {string} unit One of the model's.
 * @returns {Dimension}
 */
function dimensionOf(unit) {
  const power = TIME_POWERS.get(unit);
  if (power === 1) return "time";
  if (power === -1) return "rate";
  return unit && !power ? "count" : "plain";
}

/**
 * A model unit with its dimension, which decides what else its values can be typed in.
 * @param {string} unit
 * @returns {Measured}
 */
export const measured = (unit) => ({ unit, dimension: dimensionOf(unit) });

/**
 * Removes the rounding error of a conversion from a value that is short in decimal: 0.1 × 3 becomes 0.3.
 * @param {number} value
 */
export function tidy(value) {
  const rounded = Number(value.toPrecision(12));
  return Math.abs(rounded - value) <= CONVERSION_ERROR * Math.abs(value) ? rounded : value;
}

/** A unit in which a value is shown, with its conversion to and from model units. */
export class Scale {
  /** What its field is called when it is shown as a time, if the model says. @type {string | undefined} */
  timeLabel;
  /** The field or measure that it was made for. */
  key = "";

  /**
   * @param {string} name
   * @param {number} one The value in model units that is shown as 1.
   * @param {boolean} [isInverse] It shows the reciprocal: a rate as a mean time, or a time as a rate.
   */
  constructor(name, one = 1, isInverse = false) {
    this.name = name;
    this.one = one;
    this.isInverse = isInverse;
    /** The text that follows a number. */
    this.label = isInverse && TIME_NAMES.includes(name) ? `${name} each` : name;
  }

  /** Converts from model units. @param {number} value */
  show = (value) => tidy(this.isInverse ? this.one / value : value / this.one);

  /** Converts to model units. @param {number} shown */
  read = (shown) => tidy(this.isInverse ? this.one / shown : shown * this.one);

  /** The number with its unit, such as "2.5 min". @param {number} value In model units. */
  text = (value, digits = 4, errorBound = 0) => {
    const text = `${pretty(this.show(value), digits, errorBound)} ${this.label}`;
    // "1 slots" becomes "1 slot", and "1 ms" is too short to match.
    return text.replace(/^(1 [a-z ]{4,})s$/, "$1").trim();
  };

  /**
   * What a field is called when it is shown in this unit: a service rate in minutes is a service time.
   * @param {string} label
   */
  naming(label) {
    if (!this.isInverse) return label;
    const isTime = TIME_NAMES.includes(this.name) || TIME_POWERS.get(this.name) === 1;
    if (!isTime) return `${label}, as a rate`;
    const renamed = label
      .replace(/(service) rate$/i, "$1 time")
      .replace(/Arrival rate$/, "Interarrival time")
      .replace(/arrival rate$/, "interarrival time");
    return this.timeLabel ?? (renamed === label ? `${label}, as a time` : renamed);
  }
}

/** @type {WeakMap<object, Clocks>} */
const clocksByScenario = new WeakMap();
/**
 * Each model's last known mean service time, which is used while its scenario is invalid.
 * @type {Map<string, number | null>}
 */
const lastServiceTimes = new Map();

/** The units of one view. */
export class Units {
  /** @param {{ scenario: Json, typed_in?: View["typed_in"] }} view */
  constructor({ scenario, typed_in = {} }) {
    this.scenario = scenario;
    this.typedIn = typed_in;
  }

  /**
   * A clock holds what conversions need: the length of the time unit, the packet size and the mean service time. There
   * is a common one, and one for each hop, class or station with a service time of its own.
   */
  get clocks() {
    const { scenario } = this;
    const clocks = clocksByScenario.get(scenario) ?? clockOf(scenario, lastServiceTimes.get(scenario.model) ?? null);
    clocksByScenario.set(scenario, clocks);
    lastServiceTimes.set(scenario.model, clocks.common.service_time ?? null);
    return clocks;
  }

  get clock() {
    return this.clocks.common;
  }

  /** The clock of the innermost hop, class or station that holds the field at `key`. @param {string} key */
  clockAt(key) {
    const { parts, common } = this.clocks;
    const holders = Object.keys(parts).filter((part) => `${key}/`.startsWith(`${part}/`));
    const [innermost] = holders.sort((a, b) => b.length - a.length);
    return holders.length ? parts[innermost] : common;
  }

  /**
   * Whether the field at `key` is the service time of the link that runs at the real units' link rate.
   * @param {string | undefined} key
   */
  setsLinkRate(key) {
    return Boolean(key && this.scenario.units?.link_rate) && this.clocks.links[0] === key;
  }

  /** The length of the model's slot or time unit, or null without real units. */
  get seconds() {
    return this.scenario.units ? (this.clock.seconds ?? null) : null;
  }

  /**
   * The unit called `name`, if this scenario's values can be converted to it.
   * @param {string | undefined} name
   * @param {Dimension} dimension
   * @param {string} [key] The key of the field.
   */
  named(name, dimension, key = "") {
    if (!name) return undefined;
    try {
      // The factor is found by reading 2 of the unit, since "1 per 30 min" would be read as an interarrival time.
      const two = readQuantity(`2 ${name}`, dimension, this.clockAt(key));
      if (!("value" in two) || two.adopted || !two.unit) return undefined;
      const one = two.is_inverse ? 2 * two.value : two.value / 2;
      return Object.assign(new Scale(two.unit, one, two.is_inverse), { key });
    } catch (error) {
      if (error instanceof Refusal) return undefined;
      throw error;
    }
  }

  /**
   * The unit of the scenario's stored numbers, under its real name if it has one: "per min" for "per time unit".
   * @param {string} unit
   */
  ofStored(unit) {
    const { seconds } = this;
    const real = TIME_UNITS.find((candidate) => seconds && Math.abs(seconds / candidate.seconds - 1) < 1e-12);
    return real && !unit.includes("slot") ? this.#inTime(unit, real.name) : new Scale(unit);
  }

  /**
   * The unit of an input box.
   * @param {Measured} field
   * @param {string} key A field's JSON pointer, or the name of a measure.
   */
  ofField(field, key) {
    const scale = this.named(this.typedIn[key], field.dimension, key) ?? this.#defaultFor(field, key);
    scale.timeLabel = field.mean_time?.label;
    return scale;
  }

  /**
   * The unit of a box in which none has been typed.
   * @param {Measured} field
   * @param {string} key
   */
  #defaultFor({ unit, dimension, mean_time }, key) {
    if (mean_time?.is_usual) return new Scale(this.ofStored("time units").name, 1, true);
    if (!key.startsWith("/")) return this.ofMeasure(unit);
    const stored = this.ofStored(unit);
    const isRealTime = dimension === "time" && stored.name !== unit;
    return isRealTime && this.typedTime ? this.#inTime(unit, this.typedTime) : stored;
  }

  /** The unit that was chosen for all times, or else the shortest that was typed. */
  get typedTime() {
    const { typedIn } = this;
    const typed = Object.entries(typedIn).flatMap(([key, name]) => (key === "until" ? [] : [name]));
    return TIME_NAMES.find((name) => name === typedIn.time) ?? TIME_NAMES.find((name) => typed.includes(name));
  }

  /** The unit of all times in a result: the user's, or else the longest that fits into a mean service time. */
  get time() {
    if (!this.seconds) return undefined;
    const serviceSeconds = this.seconds * (this.clock.service_time ?? 1);
    const fitting = TIME_UNITS.findLast(({ seconds }) => serviceSeconds >= NEARLY_ONE * seconds);
    return this.typedTime ?? fitting?.name ?? "ns";
  }

  /**
   * The unit of a result.
   * @param {string} unit
   * @param {string} [key] A unit that was typed under this key is preferred.
   */
  ofMeasure(unit, key = "") {
    const typed = this.named(this.typedIn[key], dimensionOf(unit));
    if (typed && !typed.isInverse) return typed;
    if (dimensionOf(unit) !== "rate") return this.#inTime(unit, this.time);
    const typedRate = Object.values(this.typedIn).find((name) => name.startsWith("per "));
    const stored = this.ofStored(unit);
    return this.named(typedRate, "rate") ?? (stored.name === unit ? this.#inTime(unit, "s") : stored);
  }

  /**
   * The same unit as another scenario's `scale`, with this scenario's conversion.
   * @param {Scale} scale
   * @param {Measured} measured
   */
  like({ name, key }, { unit, dimension }) {
    if (name === unit) return new Scale(unit);
    if (name.endsWith("²") && this.seconds) return this.#inTime(unit, name.slice(0, -1));
    return this.named(name, dimension, key);
  }

  /**
   * Replaces the model's time in `unit` by a real one, if its length is known.
   * @param {string} unit
   * @param {string | undefined} timeName
   */
  #inTime(unit, timeName) {
    const power = TIME_POWERS.get(unit);
    const real = TIME_UNITS.find(({ name }) => name === timeName);
    const { seconds } = this;
    if (!power || !real || !seconds) return new Scale(unit);
    const one = (real.seconds / seconds) ** power;
    if (power < 0) return new Scale(`per ${real.name}`, one);
    return new Scale(power === 2 ? `${real.name}²` : real.name, one);
  }
}

/**
 * A scale for each scenario on one axis. All use the first scenario's unit, or model units if one cannot be converted
 * to it.
 * @param {Json[]} scenarios
 * @param {View["typed_in"]} typed_in
 * @param {Measured} quantity
 * @param {(units: Units) => Scale} pick Chooses the first scenario's unit.
 */
export function sharedScales(scenarios, typed_in, quantity, pick) {
  const [first, ...others] = scenarios.map((scenario) => new Units({ scenario, typed_in }));
  const lead = pick(first);
  const scales = [lead, ...others.map((units) => units.like(lead, quantity))];
  return scales.every((scale) => scale !== undefined) ? scales : scales.map(() => new Scale(quantity.unit));
}

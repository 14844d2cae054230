// The units in which people type and read. A scenario holds model units; its view remembers what each value was typed in.
import { pretty } from "./format.js";
import { clockOf, readQuantity, Refusal } from "./wasm.js";

/** @type {[string, number][]} */
const TIME_UNITS = [
  ["ns", 1e-9],
  ["µs", 1e-6],
  ["ms", 1e-3],
  ["s", 1],
  ["min", 60],
  ["h", 3600],
  ["d", 86400],
];
export const TIME_NAMES = TIME_UNITS.map(([name]) => name);

/** The power of time in each model unit that real units can replace. */
export const TIME_POWERS = new Map([
  ["slots", 1],
  ["time units", 1],
  ["slots²", 2],
  ["time units²", 2],
  ["per time unit", -1],
  ["per slot", -1],
]);

/** What a value in one of the model's units can be typed in. @param {string} unit @returns {Measured} */
export function measured(unit) {
  const power = TIME_POWERS.get(unit);
  return { unit, dimension: power === 1 ? "time" : power === -1 ? "rate" : unit && !power ? "count" : "plain" };
}

/** Takes the rounding of a conversion out of a value that is short in decimal. @param {number} value */
export function tidy(value) {
  const rounded = Number(value.toPrecision(12));
  return Math.abs(rounded - value) <= 4e-15 * Math.abs(value) ? rounded : value;
}

/** One way to show a value. */
export class Scale {
  /** What its field is called as a time, where the model says. @type {string | undefined} */
  timeLabel;
  /** The field or measure that it was made for. */
  key = "";

  /** @param {string} name @param {number} one The model's value of 1 in this unit. @param {boolean} [isInverse] */
  constructor(name, one = 1, isInverse = false) {
    this.name = name;
    this.one = one;
    this.isInverse = isInverse;
    /** Stands after a number. */
    this.label = isInverse && TIME_NAMES.includes(name) ? `${name} each` : name;
  }

  show = (/** @type {number} */ value) => tidy(this.isInverse ? this.one / value : value / this.one);
  read = (/** @type {number} */ shown) => tidy(this.isInverse ? this.one / shown : shown * this.one);
  text = (/** @type {number} */ value, digits = 4, doubt = 0) =>
    `${pretty(this.show(value), digits, doubt)} ${this.label}`.replace(/^(1 [a-z ]{4,})s$/, "$1").trim();

  /** What a field is called when it is told in this unit. @param {string} label */
  naming(label) {
    if (!this.isInverse) return label;
    if (!TIME_NAMES.includes(this.name) && TIME_POWERS.get(this.name) !== 1) return `${label}, as a rate`;
    const renamed = label
      .replace(/(service) rate$/i, "$1 time")
      .replace(/Arrival rate$/, "Interarrival time")
      .replace(/arrival rate$/, "interarrival time");
    return this.timeLabel ?? (renamed === label ? `${label}, as a time` : renamed);
  }
}

/** @type {WeakMap<object, Clocks>} */
const clocks = new WeakMap();
/** Stands in while a scenario is at fault and cannot tell its own. @type {Map<string, number | null>} */
const lastServiceTimes = new Map();

export class Units {
  /** @param {{ scenario: Json, typed_in?: View["typed_in"] }} view */
  constructor({ scenario, typed_in = {} }) {
    this.scenario = scenario;
    this.typedIn = typed_in;
  }

  get clocks() {
    const { scenario } = this;
    const own = clocks.get(scenario) ?? clockOf(scenario, lastServiceTimes.get(scenario.model) ?? null);
    clocks.set(scenario, own);
    lastServiceTimes.set(scenario.model, own.common.service_time ?? null);
    return own;
  }

  get clock() {
    return this.clocks.common;
  }

  /** The clock of the hop, class or station that holds the field at `key`. @param {string} key */
  clockAt(key) {
    const { parts, common } = this.clocks;
    const holders = Object.keys(parts).filter((part) => `${key}/`.startsWith(`${part}/`));
    return holders.length ? parts[holders.sort((a, b) => b.length - a.length)[0]] : common;
  }

  /** The field at `key` is the service time of the link whose speed the real units give. @param {string | undefined} key */
  setsLinkRate(key) {
    return Boolean(key && this.scenario.units?.link_rate) && this.clocks.links[0] === key;
  }

  /** The length of the model's slot or time unit. */
  get seconds() {
    return this.scenario.units ? (this.clock.seconds ?? null) : null;
  }

  /** The unit called `name`, if this scenario can be told in it. @param {string | undefined} name @param {Dimension} dimension @param {string} [key] The field's. */
  named(name, dimension, key = "") {
    if (!name) return undefined;
    try {
      // Two, since "1 per 30 min" is read as a gap.
      const two = readQuantity(`2 ${name}`, dimension, this.clockAt(key));
      if (!("value" in two) || two.adopted || !two.unit) return undefined;
      const one = two.is_inverse ? 2 * two.value : two.value / 2;
      return Object.assign(new Scale(two.unit, one, two.is_inverse), { key });
    } catch (error) {
      if (error instanceof Refusal) return undefined;
      throw error;
    }
  }

  /** The unit of the scenario's own numbers, under its real name if it has one. @param {string} unit */
  own(unit) {
    const { seconds } = this;
    const name = TIME_UNITS.find(([, length]) => seconds && Math.abs(seconds / length - 1) < 1e-12)?.[0];
    return name && !unit.includes("slot") ? this.#inTime(unit, name) : new Scale(unit);
  }

  /** For a box. @param {Measured} field @param {string} key A field's JSON pointer, or the name of a measure. */
  ofField({ unit, dimension, mean_time }, key) {
    const own = this.own(unit);
    const isTime = dimension === "time" && own.name !== unit && this.typedTime;
    const usual = !key.startsWith("/") ? this.ofMeasure(unit) : isTime ? this.#inTime(unit, this.typedTime) : own;
    const asTime = mean_time?.is_usual ? new Scale(this.own("time units").name, 1, true) : undefined;
    const scale = this.named(this.typedIn[key], dimension, key) ?? asTime ?? usual;
    scale.timeLabel = mean_time?.label;
    return scale;
  }

  /** The unit that was chosen for times, else the finest that was typed. */
  get typedTime() {
    const { typedIn } = this;
    const typed = Object.entries(typedIn).flatMap(([key, name]) => (key === "until" ? [] : [name]));
    return TIME_NAMES.find((name) => name === typedIn.time) ?? TIME_NAMES.find((name) => typed.includes(name));
  }

  /** The one unit of all times in a result: the user's, else one that suits a service. */
  get time() {
    if (!this.seconds) return undefined;
    const service = this.seconds * (this.clock.service_time ?? 1);
    return this.typedTime ?? TIME_UNITS.findLast(([, length]) => service >= 0.999 * length)?.[0] ?? "ns";
  }

  /** For results. @param {string} unit @param {string} [key] What was typed under this key goes first. */
  ofMeasure(unit, key = "") {
    const typed = this.named(this.typedIn[key], measured(unit).dimension);
    if (typed && !typed.isInverse) return typed;
    if (TIME_POWERS.get(unit) !== -1) return this.#inTime(unit, this.time);
    const rate = Object.values(this.typedIn).find((name) => name.startsWith("per "));
    const own = this.own(unit);
    return this.named(rate, "rate") ?? (own.name === unit ? this.#inTime(unit, "s") : own);
  }

  /** The unit `scale` of another scenario, in this one. @param {Scale} scale @param {Measured} measured */
  like({ name, key }, { unit, dimension }) {
    if (name === unit) return new Scale(unit);
    return name.endsWith("²") && this.seconds
      ? this.#inTime(unit, name.slice(0, -1))
      : this.named(name, dimension, key);
  }

  /** @param {string} unit @param {string | undefined} name */
  #inTime(unit, name) {
    const [power, length, { seconds }] = [TIME_POWERS.get(unit), TIME_UNITS.find(([own]) => own === name)?.[1], this];
    if (!power || !length || !seconds) return new Scale(unit);
    return new Scale(power < 0 ? `per ${name}` : power === 2 ? `${name}²` : `${name}`, (length / seconds) ** power);
  }
}

/**
 * The first scenario's unit in each of several, or the model's units if one of them cannot be told in it.
 * @param {Json[]} scenarios @param {View["typed_in"]} typed_in @param {Measured} what @param {(units: Units) => Scale} pick
 */
export function sharedScales(scenarios, typed_in, what, pick) {
  const [first, ...others] = scenarios.map((scenario) => new Units({ scenario, typed_in }));
  const lead = pick(first);
  const scales = [lead, ...others.map((units) => units.like(lead, what))];
  return scales.every((scale) => scale !== undefined) ? scales : scales.map(() => new Scale(what.unit));
}

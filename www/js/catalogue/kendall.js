// Turns Kendall's notation, such as "M/E3/2/10, λ = 1.5", into a scenario.
//
// A/S/c/K/N/D names the distribution of interarrival times, the distribution of service times, the number of servers,
// the capacity, the population and the discipline. What the notation leaves open gets one of the defaults below.
import { viewOf } from "../view.js";

/** Stands for infinitely many servers. So many, under this offered load in erlangs, are practically never all busy. */
const INFINITE = { servers: 200, offeredLoad: 4 };
const DEFAULT_SERVERS = 3;
const DEFAULT_WAITING_ROOM = 5;
const DEFAULT_LOAD = 0.8;
const DEFAULT_ERLANG_STAGES = 2;
/** The squared coefficients of variation that stand for H and for G. */
const HYPEREXPONENTIAL_SCV = 4;
const GENERAL_SCV = 0.5;

const DISTRIBUTION = String.raw`gi|[mdg]|[eh]_?(?:\d+|k)?`;
const COUNT = String.raw`\d+|[cskmnb∞]`;
const WITH_SLASHES = String.raw`(${DISTRIBUTION})/(${DISTRIBUTION})/(${COUNT})((?:/(?:${COUNT}|[a-z]{2,4})?)*)`;
/** Such as "mm1k". */
const WITHOUT_SLASHES = String.raw`([mdg])([mdg])(\d|c)(k?)`;
const NOTATION = new RegExp(String.raw`(?:^|\s)(?:${WITH_SLASHES}|${WITHOUT_SLASHES})(?=[\s,]|$)`);

/** The disciplines that the scheduling model solves. Any other, such as FCFS or SIRO, gives the same means as FCFS. */
const POLICIES = new Map([
  ["ps", "ps"],
  ["lcfs", "lcfs"],
  ["lifo", "lcfs"],
  ["sjf", "sjf"],
  ["srpt", "srpt"],
]);

/**
 * The symbols of the notation in lower case. `rest` holds those after the servers.
 * @typedef {{ arrivals: string, service: string, servers: string, rest: string[] }} Symbols
 */

/**
 * @typedef {object} Queue
 * @property {number} servers
 * @property {boolean} hasInfiniteServers
 * @property {number} [capacity]
 * @property {number} [population]
 * @property {string} [policy]
 * @property {number} lambda The arrival rate, for each customer if the population is finite.
 * @property {number} mu The service rate.
 */

/** Spells the textbooks' variants, such as "(M|M|1):(inf/FCFS)" and "M/G/1-PS", in one way. @param {string} query */
const normalized = (query) =>
  query
    .toLowerCase()
    .replace(/\binf\w*|\boo\b/g, "∞")
    .replace(/\)\s*:?\s*\(|\s*[/|:]\s*|-(?=[a-z]{2})/g, "/")
    .replace(/[()]/g, "");

/** @param {string} text @returns {Symbols | undefined} */
function symbolsIn(text) {
  const match = text.match(NOTATION);
  if (!match) return undefined;
  const [arrivals, service, servers, tail] = match.slice(1).filter((group) => group !== undefined);
  return { arrivals, service, servers, rest: tail.replace(/^\//, "").split("/") };
}

/**
 * The rate that is written as "mu = 2".
 * @param {string} text
 * @param {string} names Its names, with | between them.
 */
function rateIn(text, names) {
  const given = Number(text.match(new RegExp(String.raw`(?:${names})\s*=\s*(\d*\.?\d+)(?=$|,?\s|,\D)`))?.[1]);
  return given > 0 ? given : undefined;
}

/**
 * Gives each symbol a number.
 * @param {Symbols} symbols
 * @param {string} text The whole query, which may state rates.
 * @returns {Queue}
 */
function queueOf(symbols, text) {
  const hasInfiniteServers = symbols.servers === "∞";
  const servers = hasInfiniteServers ? INFINITE.servers : Number(symbols.servers) || DEFAULT_SERVERS;
  const limitOf = (/** @type {string | undefined} */ symbol) => {
    if (!symbol || symbol === "∞") return undefined;
    return symbol === symbols.servers ? servers : Number(symbol) || servers + DEFAULT_WAITING_ROOM;
  };
  // A discipline has two letters or more, and may stand anywhere after the servers.
  const policy = symbols.rest.map((symbol) => POLICIES.get(symbol)).find(Boolean);
  const [capacitySymbol, populationSymbol] = symbols.rest.filter((symbol) => !/^[a-z]{2}/.test(symbol));
  const capacity = hasInfiniteServers ? servers : limitOf(capacitySymbol);
  const population = limitOf(populationSymbol);
  const mu = rateIn(text, "mu|μ|µ") ?? 1;
  const offeredLoad = hasInfiniteServers ? INFINITE.offeredLoad : (DEFAULT_LOAD * servers) / (population ?? 1);
  const lambda = rateIn(text, "lambda|λ") ?? Number((offeredLoad * mu).toPrecision(2));
  return { servers, hasInfiniteServers, capacity, population, policy, lambda, mu };
}

/** @param {string} symbol @param {number} mean @returns {Json} */
function distributionOf(symbol, mean) {
  switch (symbol[0]) {
    case "m":
      return { exponential: mean };
    case "d":
      return { deterministic: mean };
    case "e":
      return { erlang: { stages: Number(symbol.match(/\d+/)?.[0] ?? DEFAULT_ERLANG_STAGES), mean } };
    case "h":
      return { mean, scv: HYPEREXPONENTIAL_SCV };
    default:
      return { mean, scv: GENERAL_SCV };
  }
}

/**
 * The queue in the model that solves it, if there is one.
 * @param {Symbols} symbols
 * @param {Queue} queue
 * @returns {View | undefined}
 */
function viewFor(symbols, { servers, capacity, population, policy, lambda, mu }) {
  const isPoisson = symbols.arrivals === "m";
  const service = distributionOf(symbols.service, 1 / mu);
  if (policy) {
    const isMG1 = isPoisson && servers === 1 && !capacity && !population;
    return isMG1 ? viewOf("scheduling", { policy, classes: [{ rate: lambda, service }] }) : undefined;
  }
  // A loss system is given by its waiting room, so that it stays one when the servers are changed.
  const size = capacity === servers ? { waiting_room: 0 } : capacity && { capacity };
  const limits = { servers, ...size, ...(population && { population }) };
  if (isPoisson && symbols.service === "m")
    return viewOf("multi-server", { arrival_rate: lambda, service_rate: mu, ...limits });
  if (population) return undefined;
  const arrivals = isPoisson ? { rate: lambda } : { gaps: distributionOf(symbols.arrivals, 1 / lambda) };
  return viewOf("general", { arrivals, service, ...limits });
}

/** In capitals, except for c or s servers. @param {Symbols} symbols */
function titleOf({ arrivals, service, servers, rest }) {
  const notation = [arrivals, service, servers, ...rest].join("/").replace(/\/$/, "");
  return notation.toUpperCase().replace(/\b[CS]\b/g, (letter) => letter.toLowerCase());
}

/** @param {Queue} queue */
function summaryOf({ servers, hasInfiniteServers, capacity, population, lambda, mu }) {
  const parts = [
    `${servers} server${servers > 1 ? "s" : ""}`,
    hasInfiniteServers && "which stand for ∞ while they are never all busy",
    capacity && !hasInfiniteServers && `room for ${capacity} in all`,
    population && `a population of ${population}`,
    `arrival rate ${lambda}`,
    `service rate ${mu}`,
  ];
  return `With ${parts.filter(Boolean).join(", ")}.`;
}

/**
 * The queue that `query` names, if it holds the notation and a model solves it.
 * @param {string} query
 * @returns {{ title: string, summary: string, view: View } | undefined}
 */
export function queueNamed(query) {
  const text = normalized(query);
  const symbols = symbolsIn(text);
  if (!symbols) return undefined;
  const queue = queueOf(symbols, text);
  const view = viewFor(symbols, queue);
  return view && { title: titleOf(symbols), summary: summaryOf(queue), view };
}

// Turns Kendall's notation, such as "M/E3/2/10, λ = 1.5", into that very queue.
import { viewOf } from "../view.js";

/** So many servers, under so light a load, are never all busy. */
const ENDLESS = { servers: 200, load: 4 };
const DISTRIBUTION = String.raw`gi|[mdg]|[eh]_?(?:\d+|k)?`;
const COUNT = String.raw`\d+|[cskmnb∞]`;
const NOTATION = new RegExp(
  String.raw`(?:^|\s)(?:(${DISTRIBUTION})/(${DISTRIBUTION})/(${COUNT})((?:/(?:${COUNT}|[a-z]{2,4})?)*)|([mdg])([mdg])(\d|c)(k?))(?=[\s,]|$)`,
);
/** The order of service changes no mean, unless the policy has a model of its own. */
const POLICIES = new Map([
  ["ps", "ps"],
  ["lcfs", "lcfs"],
  ["lifo", "lcfs"],
  ["sjf", "sjf"],
  ["srpt", "srpt"],
]);

/** @param {string} letter @param {number} mean @returns {Json} */
function distributionOf(letter, mean) {
  const stages = Number(letter.match(/\d+/)?.[0] ?? 2);
  const distributions = {
    m: { exponential: mean },
    d: { deterministic: mean },
    e: { erlang: { stages, mean } },
    h: { mean, scv: 4 },
  };
  return distributions[/** @type {keyof distributions} */ (letter[0])] ?? { mean, scv: 0.5 };
}

/** @param {string} text @param {string} names */
function rateIn(text, names) {
  const given = Number(text.match(new RegExp(String.raw`(?:${names})\s*=\s*(\d*\.?\d+)(?=$|,?\s|,\D)`))?.[1]);
  return given > 0 ? given : undefined;
}

/** @param {string} query @returns {{ title: string, summary: string, view: View } | undefined} */
export function queueNamed(query) {
  const text = query
    .toLowerCase()
    .replace(/\binf\w*|\boo\b/g, "∞")
    .replace(/\)\s*:?\s*\(|\s*[/|:]\s*|-(?=[a-z]{2})/g, "/")
    .replace(/[()]/g, "");
  const found = text
    .match(NOTATION)
    ?.slice(1)
    .filter((part) => part !== undefined);
  if (!found) return undefined;
  const [gaps, service, count, tail] = found;
  const rest = tail.replace(/^\//, "").split("/");
  const policy = rest.map((part) => POLICIES.get(part)).find(Boolean);
  const [room, sources] = rest.filter((part) => !/^[a-z]{2}/.test(part));
  const isEndless = count === "∞";
  const servers = isEndless ? ENDLESS.servers : Number(count) || 3;
  const limit = (/** @type {string | undefined} */ part) =>
    !part || part === "∞" ? undefined : part === count ? servers : Number(part) || servers + 5;
  const [capacity, population] = [isEndless ? servers : limit(room), limit(sources)];
  const mu = rateIn(text, "mu|μ|µ") ?? 1;
  const load = isEndless ? ENDLESS.load : (0.8 * servers) / (population ?? 1);
  const lambda = rateIn(text, "lambda|λ") ?? Number((load * mu).toPrecision(2));
  const [isMarkovian, distribution] = [gaps === "m" && service === "m", distributionOf(service, 1 / mu)];
  if ((population && !isMarkovian) || (policy && (gaps !== "m" || servers > 1 || capacity || population)))
    return undefined;
  const arrivals = gaps === "m" ? { rate: lambda } : { gaps: distributionOf(gaps, 1 / lambda) };
  // With no waiting room, the capacity follows when the servers are changed.
  const size = capacity === servers ? { waiting_room: 0 } : capacity && { capacity };
  const limits = { servers, ...size, ...(population && { population }) };
  const view = policy
    ? viewOf("scheduling", { policy, classes: [{ rate: lambda, service: distribution }] })
    : isMarkovian
      ? viewOf("multi-server", { arrival_rate: lambda, service_rate: mu, ...limits })
      : viewOf("general", { arrivals, service: distribution, ...limits });
  const parts = [
    isEndless
      ? `${servers} servers, which stand for ∞ while they are never all busy`
      : `${servers} server${servers > 1 ? "s" : ""}`,
    capacity && !isEndless && `room for ${capacity} in all`,
    population && `a population of ${population}`,
    `arrival rate ${lambda}`,
    `service rate ${mu}`,
  ];
  const letters = [gaps, service, count, ...rest].join("/").replace(/\/$/, "").toUpperCase();
  return {
    title: letters.replace(/\b[CS]\b/g, (own) => own.toLowerCase()),
    summary: `With ${parts.filter(Boolean).join(", ")}.`,
    view,
  };
}

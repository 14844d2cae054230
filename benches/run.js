// Prints the tables of docs/performance.md. Usage: run.js NATIVE PYTHON [WORD], where WORD picks the rows that contain it.
import { execFileSync } from "node:child_process";
import { deflateSync } from "node:zlib";
import { launch } from "../scripts/lib/chromium.js";
import { serve } from "../scripts/lib/serve.js";
import { estimates, GROWTH, presets, readJson, round, tenTimes, workload } from "./growth.js";
import * as page from "./page.js";

const [native, python, only = ""] = process.argv.slice(2);
const host = await serve("dist");
const site = { browser: await launch(), url: host.url };

/** @param {string} program @param {string[]} parameters */
const run = (program, parameters) =>
  JSON.parse(execFileSync(program, parameters, { encoding: "utf8" }).trim().split("\n").at(-1) ?? "");
/** @param {{ ms: number, bytes?: number }} measured */
const shown = ({ ms, bytes }) => `${round(ms)} ms${bytes ? `, ${round(bytes / 1e6)} MB` : ""}`;
/** @param {...unknown} cells */
const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);

/** @param {string} name */
const measures = (name) => ({ op: "solve", scenario: workload(name), measures_only: true });
/** @param {string} name */
const everything = (name) => ({ op: "solve", scenario: workload(name) });
const ARRIVALS = 4e6;
const MD1 = {
  version: 1,
  model: "single-server",
  arrivals: { rate: 0.8 },
  service: { deterministic: 1 },
  capacity: 10,
};

/** @type {[string, object, number, string?, string?][]} */
const SOLVES = [
  ["tagged-16", everything("tagged-16"), 201],
  ["tagged-1000, measures only", measures("tagged-1000"), 61, "tagged", "SuperLU"],
  ["tagged-10000, measures only", measures("tagged-10000"), 21],
  ["tagged-1000", everything("tagged-1000"), 21],
  ["tagged-10000", everything("tagged-10000"), 7],
  ["geometric-32, measures only", measures("geometric-32"), 61, "geometric", "SuperLU"],
  ["mmpp-d-500, measures only", measures("mmpp-d-500"), 201, "line_solver", "line-solver"],
  ["mmpp-d-5000, measures only", measures("mmpp-d-5000"), 61],
  ["mmpp-d-500", everything("mmpp-d-500"), 61],
  ["mmpp-d-5000", everything("mmpp-d-5000"), 21],
  ["hypergeometric-20", everything("hypergeometric-20"), 5, "hypergeometric", "SciPy GMRES"],
  ["trains-128", everything("trains-128"), 11],
  ["trains-1024", everything("trains-1024"), 3],
  ["voice-120", everything("voice-120"), 3],
  ["on-off-100", everything("on-off-100"), 3],
  ["threshold-100", everything("threshold-100"), 21],
  ["path-2", everything("path-2"), 3],
  ["path-10", everything("path-10"), 7],
  ["m-h2-100", everything("m-h2-100"), 7],
  ["m-h2-100, measures only", measures("m-h2-100"), 11, "most_queue", "most-queue"],
  ["m-h2-100, measures only", measures("m-h2-100"), 11, "line_solver_servers", "line-solver"],
  ["network-3-classes", everything("network-3-classes"), 21, "line_solver_network", "line-solver"],
  ["tandem-300", everything("tandem-300"), 7, "tandem_300", "SuperLU"],
  ["tandem-300", everything("tandem-300"), 7, "storm", "Storm"],
  ["tandem-500", everything("tandem-500"), 3, "tandem_500", "SuperLU"],
  ["simulating M/D/1/10", { op: "simulate", scenario: MD1, arrivals: ARRIVALS }, 7, "ciw_events", "Ciw"],
];

console.log("| Work | Browser | Native | Peer | Browser against peer |\n|---|---|---|---|---|");
for (const [name, request, runs, peerName, peerLabel] of SOLVES.filter(([name]) => name.includes(only))) {
  const own = await page.inWorker(site, request, runs);
  if (own.error) throw new Error(`${name}: ${own.error.message}`);
  const natively = run(native, [JSON.stringify(request), String(runs)]);
  if (!peerName) {
    row(name, shown(own) + (own.ms > 200 ? `; ${round(own.first)} ms the first time` : ""), shown(natively), "", "");
    continue;
  }
  const peer = run(python, ["benches/peers.py", peerName, JSON.stringify(own.equivalents ?? {})]);
  for (const [key, value] of Object.entries(peer.measures)) {
    if (!(Math.abs(value / own.measures[key] - 1) < 1e-5))
      throw new Error(`${peerLabel} solved something else: ${key} is ${value}, not ${own.measures[key]}`);
  }
  // A run also plays an eighth more arrivals to warm up, and every accepted one departs.
  const events = ARRIVALS * 1.125 * (2 - own.measures.loss);
  const show = (/** @type {{ ms: number }} */ measured, /** @type {number} */ events) =>
    peer.events ? `${round(events / measured.ms / 1000)} million events/s` : shown(measured);
  const ratio = (peer.ms / own.ms) * (peer.events ? events / peer.events : 1);
  row(
    name,
    show(own, events),
    show(natively, events),
    `${peerLabel}: ${show(peer, peer.events)}${Object.entries(peer.rough ?? {}).map(([key, value]) => `, its ${key} off by ${round(100 * (value / own.measures[key] - 1))}%`)}`,
    `${round(ratio)} times as fast`,
  );
}

/** @param {string | Buffer} text */
const packed = (text) => `v1=${deflateSync(text).toString("base64url")}`;
/** @template T @param {number} runs @param {() => Promise<T>} work */
async function repeated(runs, work) {
  const results = [];
  while (results.length < runs) results.push(await work());
  return results;
}
/** @param {number[]} times */
const spread = (times) =>
  `median ${round(page.percentile(times, 0.5))} ms, 95th percentile ${round(page.percentile(times, 0.95))} ms`;
/** @param {number} rows */
const trace = async (rows) =>
  shown((await repeated(3, () => page.traceToDescription(site, B3, rows))).sort((a, b) => a.ms - b.ms)[1]);
/** @param {string[]} hashes */
async function slowestRefusal(hashes) {
  const times = [];
  for (const hash of hashes) times.push(await page.linkToRefusal(site, hash));
  return `${round(Math.max(...times))} ms`;
}
async function slowestPreset() {
  const timed = [];
  for (const { title, scenario } of presets().flat())
    if (["general", "scheduling", "network"].includes(scenario.model)) {
      const { ms } = await page.inWorker(site, { op: "solve", scenario }, 41);
      timed.push({ title, ms });
    }
  const [first, second] = timed.sort((a, b) => b.ms - a.ms).map(({ title, ms }) => `${title} ${round(ms)} ms`);
  return `${first}, then ${second}`;
}
async function estimateSpread() {
  const { count, ratios } = await estimates(site);
  const off = ratios.filter(({ ratio }) => ratio < 1 / 3 || ratio > 3);
  const named = off.map(({ title, estimate, ms }) => `; ${title}: ${round(estimate)} for ${round(ms)} ms`).join("");
  return `${round(ratios[0].ratio)} to ${round(ratios.at(-1).ratio)} times the truth, on the ${ratios.length} of ${count} that reach 10 ms${named}`;
}
const B3 = workload("tagged-16");
const heavy = { ...workload("trains-128"), train_length: 6000 };
/** @param {number} count */
const lesson = (count) =>
  packed(
    JSON.stringify({
      version: 1,
      scenario: heavy,
      lesson: { title: "", steps: Array(count).fill({ question: "", explanation: "", view: { scenario: heavy } }) },
    }),
  );

/** @type {[string, () => Promise<string>][]} */
const PAGE = [
  ...presets().map(([{ scenario }]) => [
    `slider to paint, ${scenario.model}`,
    async () => spread(await page.sliderToPaint(site, scenario)),
  ]),
  ["estimates of time", estimateSpread],
  ["the slowest preset of general, scheduling and network, solved", slowestPreset],
  ["100-point sweep of tagged-16, fully drawn", async () => spread(await page.sweepToPaint(site, B3))],
  ["time between frames, typing during a long sweep", async () => spread(await page.framesDuringSweep(site, B3))],
  ["trace of 100,000 rows, read and described", () => trace(1e5)],
  ["trace of 1,000,000 rows, read and described", () => trace(1e6)],
  ["trace of 4,000,000 rows, read and described", () => trace(4e6)],
  [
    "refusing the slowest oversized scenario",
    () =>
      slowestRefusal(
        readJson("tests/reference/oversized.json").map(({ scenario }) => packed(JSON.stringify(scenario))),
      ),
  ],
  ["refusing a link that inflates to 200 MB", () => slowestRefusal([packed(Buffer.alloc(200e6, " "))])],
  [
    "refusing nesting of 100,000, and a sweep of 10,001 points",
    () =>
      slowestRefusal([
        packed("[".repeat(1e5)),
        packed(
          JSON.stringify({
            version: 1,
            scenario: B3,
            tab: "sweep",
            sweep: { x: { field: "/buffer", from: 1, to: 9, points: 10001 }, measure: "loss" },
          }),
        ),
      ]),
  ],
  [
    "holding back a lesson of 40 heavy steps, and refusing one of 2,000",
    () => slowestRefusal([lesson(40), lesson(2000)]),
  ],
  ["refusing a trace of 5,500,000 rows, from samples", () => trace(5.5e6)],
  ["refusing a trace of 5,000,200 rows, by counting", () => trace(5_000_200)],
  ["first visit, to the first chart", async () => spread(await repeated(11, () => page.firstChart(site)))],
  ["first visit, to the first chart, gzipped", async () => `${round(page.gzippedBytes(page.LATER_FILES) / 1000)} KB`],
  ["first visit, every file gzipped", async () => `${round(page.gzippedBytes() / 1000)} KB`],
];

console.log("\n| Ten times as large | Size | Time | Memory |\n|---|---|---|---|");
for (const [name, size, scenarioOf] of GROWTH.filter(([name]) => `ten times ${name}`.includes(only)))
  row(name, ...(await tenTimes(site, size, scenarioOf)));

console.log("\n| On the page | Measured |\n|---|---|");
for (const [name, measure] of PAGE.filter(([name]) => name.includes(only))) row(name, await measure());
await site.browser.close();
host.close();

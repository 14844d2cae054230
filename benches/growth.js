// How time and memory grow with size, and how near the estimates of time come.
import { readdirSync, readFileSync } from "node:fs";
import { inWorker, timeEach } from "./page.js";

/** @param {string} path */
export const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
/** @param {string} name */
export const workload = (name) => readJson(`benches/workloads/${name}.json`);
/** @param {number} value */
export const round = (value) => Number(value.toPrecision(value < 100 ? 2 : 3));

/** Each model's presets, as whole scenarios. @returns {{ title: string, scenario: any }[][]} */
export const presets = () =>
  readdirSync("src/models", { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) =>
      readJson(`src/models/${name}/about.json`).presets.map(({ title, scenario }) => ({
        title,
        scenario: { version: 1, model: name.replace("_", "-"), ...scenario },
      })),
    );

/** @param {string} start */
const preset = (start) =>
  presets()
    .flat()
    .find(({ title }) => title.startsWith(start))?.scenario;
/** @param {any} path @param {object} changes */
const withHop = (path, changes) => ({ ...path, method: "reduced", hops: [{ ...path.hops[0], ...changes }] });
/** @param {any} network @param {number} population */
const withJobs = (network, population) => ({
  ...network,
  classes: network.classes.map((own) => ({ ...own, population })),
});
/** @param {any} custom @param {number} K */
const withK = (custom, K) => ({ ...custom, parameters: { ...custom.parameters, K } });

/** What grows, from which size, and the scenario of each size. @type {[string, number, (size: number) => object][]} */
export const GROWTH = [
  ["path: hops", 6, (count) => withHop(workload("path-10"), { count })],
  ["path: buffer", 16, (buffer) => withHop(workload("path-10"), { count: 3, buffer })],
  [
    "general, M/H2/10/K: capacity",
    1000,
    (capacity) => ({ ...workload("m-h2-100"), arrivals: { rate: 9 }, servers: 10, capacity }),
  ],
  [
    "general, M/D/1/K: capacity",
    1000,
    (capacity) => ({ ...preset("M/D/c"), servers: 1, arrivals: { rate: 0.99 }, capacity }),
  ],
  [
    "scheduling: classes",
    5,
    (count) => ({
      ...preset("Preemptive priority"),
      classes: Array(count).fill({ rate: 0.8 / count, service: { exponential: 1 } }),
    }),
  ],
  ["network, one class: population", 1000, (jobs) => withJobs(preset("Central server"), jobs)],
  ["network, three classes: each population", 4, (jobs) => withJobs(workload("network-3-classes"), jobs)],
  ["custom, one variable: buffer", 10_000, (K) => withK(preset("Your own"), K)],
  ["custom, tandem: both buffers", 30, (K) => withK(workload("tandem-300"), K)],
];

/** @param {import("./page.js").Site} site @param {number} size @param {(size: number) => object} scenarioOf */
export async function tenTimes(site, size, scenarioOf) {
  const runs = [];
  for (const own of [size, 10 * size]) {
    runs.push(await inWorker(site, { op: "solve", scenario: scenarioOf(own) }, 5));
    if (runs.at(-1).error) throw new Error(runs.at(-1).error.message);
  }
  const [small, large] = runs;
  return [
    `${size} to ${10 * size}`,
    `${round(small.ms)} to ${round(large.ms)} ms, ${round(large.ms / small.ms)} times`,
    `${round(large.bytes / small.bytes)} times`,
  ];
}

/** Below this, a solve's time is mostly that of the round trip, and no estimate is ever shown or acted on. */
const LEAST_MS = 10;

/** Each example's estimate over its true time, where either is worth estimating. @param {import("./page.js").Site} site */
export async function estimates(site) {
  const views = [
    ...presets().flat(),
    ...readdirSync("benches/workloads").map((file) => ({
      title: file.slice(0, -5),
      scenario: workload(file.slice(0, -5)),
    })),
    ...readJson("www/content/gallery.json").flatMap(({ entries }) =>
      entries.map(({ title, view }) => ({ ...view, title })),
    ),
    ...readJson("www/content/lessons.json").flatMap(({ title, steps }) =>
      steps.map(({ view }) => ({ ...view, title })),
    ),
  ];
  const requests = views.flatMap(({ title, scenario, tab, sweep }) => [
    { title, scenario },
    ...(tab === "sweep" && sweep ? [{ title: `${title}, swept`, scenario, sweep: { ...sweep, simulate: false } }] : []),
  ]);
  const distinct = new Map(requests.map((own) => [JSON.stringify([own.scenario, own.sweep]), own]));
  const timed = await timeEach(site, [...distinct.values()]);
  return {
    count: timed.length,
    ratios: timed
      .filter(({ ms, estimate }) => Math.max(ms, estimate) >= LEAST_MS)
      .map((own) => ({ ...own, ratio: own.estimate / own.ms }))
      .sort((a, b) => a.ratio - b.ratio),
  };
}

// Writes a starting corpus for each fuzz target, from the test data.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

/** @param {string} path */
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
const frozen = readJson("tests/frozen/version-1.json");
/** @param {(index: number) => string} row */
const rows = (row) => Array.from({ length: 14 }, (_, index) => row(index * index)).join("\n");
/** @param {number[]} words */
const words = (words) => Buffer.from(new Uint32Array(words).buffer);

const seeds = {
  scenario: [...frozen.map(({ view }) => view), ...readJson("tests/reference/oversized.json")].map(({ scenario }) =>
    JSON.stringify(scenario),
  ),
  link: frozen.flatMap(({ link, view }) => [link, JSON.stringify(view)]),
  number: ["1e-9", "1/3", "0,5", "80%", "−2", "1,000.5", "155M", "5 arrivals an hour", "10 µs", "3/min"],
  expression: [
    "a * if(n == m, 0.5, 1)",
    "0 < n < K and not m or -n ^ 2 >= 1e-3",
    "mean(max(n, m, 1) - mean_n) / up_rate",
    "floor(exp(n)) + ceil(log(K)) - abs(mod(m, 2)) × sqrt(n)",
  ],
  trace: [
    // Short, since a fuzzer mutates and reads every byte.
    ...readdirSync("tests/logs").map((name) =>
      readFileSync(`tests/logs/${name}`).subarray(0, /xlsx|gz/.test(name) ? undefined : 600),
    ),
    `time\n${rows((n) => `${n}.5`)}`,
    `Title\r\nid;gap (ms)\r\n${rows((n) => `"a\nb";1.${n}00,5`)}`,
    `time,count\n${rows((n) => `${Math.sqrt(n)},${n}`)}`,
    `timestamp\n${rows((n) => `2024-01-05T12:00:00.${n}+01:00`)}`,
    `date\tx\n${rows((n) => `13/01/2024 1:00:00.${n} PM\tJan 5, 2024 10:00`)}`,
    Buffer.from(`\ufeff# t size\n${rows((n) => `${1.7e12 + n} 60`)}`, "utf16le"),
    words([0xa1b2c3d4, 0x40002, 0, 0, 65535, 1, 5, 1, 4, 60, 0, 6, 2, 4, 60, 0]),
    words([
      0x0a0d0d0a, 28, 0x1a2b3c4d, 1, -1, -1, 28, 1, 32, 1, 65535, 0x10009, 9, 0, 32, 6, 36, 0, 1, 2, 4, 60, 0, 36, 6,
      36, 0, 1, 9, 4, 60, 0, 36,
    ]),
  ],
};
for (const [target, inputs] of Object.entries(seeds)) {
  mkdirSync(`fuzz/corpus/${target}`, { recursive: true });
  inputs.forEach((input, index) => writeFileSync(`fuzz/corpus/${target}/seed-${index}`, input));
}

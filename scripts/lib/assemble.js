// Turns Trunk's output into dist/. Everything but the entry files moves into a folder named after its contents,
// so a page can never meet a worker or a script from another build.
import { createHash } from "node:crypto";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";

const [site = "target/site", dist = "dist"] = process.argv.slice(2);
const ENTRIES = ["index.html", "service-worker.js", "manifest.webmanifest", "icon.svg"];

const files = readdirSync(site, { recursive: true, encoding: "utf8" })
  .filter((file) => statSync(join(site, file)).isFile() && !file.endsWith(".d.ts"))
  .map((file) => file.replaceAll(sep, "/"))
  .sort();
const hash = createHash("sha256");
for (const file of files) hash.update(file).update(readFileSync(join(site, file)));
const build = `app-${hash.digest("hex").slice(0, 12)}`;

/** @param {string} file */
const placed = (file) => (ENTRIES.includes(file) ? file : `${build}/${file}`);
/** @param {string} file @param {(text: string) => string} change */
const rewrite = (file, change) => writeFileSync(join(dist, file), change(readFileSync(join(site, file), "utf8")));

rmSync(dist, { recursive: true, force: true });
mkdirSync(dist, { recursive: true });
for (const file of files) cpSync(join(site, file), join(dist, placed(file)));

// Without these hints the browser would find the modules one import at a time.
const preloads = files
  .filter((file) => file.endsWith(".js") && !ENTRIES.includes(file) && !file.endsWith("worker.js"))
  .map((file) => `<link rel="modulepreload" href="${placed(file)}" />`);
rewrite("index.html", (text) =>
  text.replaceAll('"app/', `"${build}/`).replace("</head>", `${preloads.join("\n")}\n</head>`),
);
const cached = ["./", ...files.filter((file) => !["index.html", "service-worker.js"].includes(file)).map(placed)];
rewrite("service-worker.js", (text) =>
  text.replace('"BUILD"', `"${build}"`).replace('["FILES"]', JSON.stringify(cached)),
);
console.log(`The site is in ${dist}/`);

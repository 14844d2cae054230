// Turns Trunk's output, which is a working page of plain modules, into dist/.
// Scripts and styles are bundled, and go with the WebAssembly into a folder named
// after their contents, so a page can never meet a worker or a script from another build.
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { buildSync } from "esbuild";

const [site = "target/site", dist = "dist"] = process.argv.slice(2);
/** @param {string} file */
const textOf = (file) => readFileSync(join(site, file), "utf8");

const entryPoints = ["js/main.js", "js/work/worker.js", "js/work/trace-worker.js", "css/main.css"].map((file) =>
  join(site, file),
);
const { outputFiles } = buildSync({
  entryPoints,
  bundle: true,
  minify: true,
  format: "esm",
  // The oldest browsers, as start.js and docs/hosting.md name them.
  target: ["chrome110", "firefox121", "safari16.4"],
  charset: "utf8",
  define: { "import.meta.isBundled": "true" },
  outdir: dist,
  write: false,
});
/** @type {[string, string | Uint8Array][]} */
const assets = [
  ...outputFiles.map(({ path, contents }) => [basename(path), contents]),
  ...["gallery.json", "lessons.json"].map((name) => [name, JSON.stringify(JSON.parse(textOf(`content/${name}`)))]),
  ...["web_bg.wasm", "later_bg.wasm", "traces_bg.wasm"].map((name) => [name, readFileSync(join(site, name))]),
];
// start.js stands here so that it can still speak when a cached page names a folder that has gone.
const beside = ["start.js", "manifest.webmanifest", "icon.svg", "icon-180.png", "icon-512.png"];

const hash = createHash("sha256");
for (const contents of [...assets.flat(), ...["index.html", "service-worker.js", ...beside].map(textOf)])
  hash.update(contents);
const build = `app-${hash.digest("hex").slice(0, 12)}`;
const cached = ["./", ...beside, ...assets.map(([name]) => `${build}/${name}`)];

const page = textOf("index.html").replace(
  /href="(css\/main\.css|js\/main\.js|web_bg\.wasm)"/g,
  (_, file) => `href="${build}/${basename(file)}"`,
);

rmSync(dist, { recursive: true, force: true });
mkdirSync(join(dist, build), { recursive: true });
for (const [name, contents] of assets) writeFileSync(join(dist, build, name), contents);
for (const name of beside) copyFileSync(join(site, name), join(dist, name));
writeFileSync(join(dist, "index.html"), page);
writeFileSync(
  join(dist, "service-worker.js"),
  textOf("service-worker.js").replace('"BUILD"', `"${build}"`).replace('["FILES"]', JSON.stringify(cached)),
);
console.log(`The site is in ${dist}/`);

// Finds and starts Chromium. Run directly, it fails if there is none.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

/** @returns {string} */
function find() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const candidates = [
    process.env.CHROMIUM,
    ...["google-chrome", "chromium", "chromium-browser"].flatMap((name) => folders.map((folder) => join(folder, name))),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    chromium.executablePath(),
  ];
  const found = candidates.find((path) => path && existsSync(path));
  if (!found) throw new Error("Chromium was not found. Set CHROMIUM to its path.");
  return found;
}

/** @param {string[]} [args] */
export const launch = (args = []) =>
  chromium.launch({ executablePath: find(), args: ["--disable-gpu", "--disable-quic", ...args] });

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(find());

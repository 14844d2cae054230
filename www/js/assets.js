// The files that stand beside the bundled script, in the folder of its build. A release takes that folder off the host,
// so a tab holds in memory those that it may need later.

/** @type {Map<string, Promise<string>>} */
const texts = new Map();
/** The address of the worker's script in memory. @type {string | undefined} */
let heldWorker;

/** @param {string} name */
export const asset = (name) => new URL(name, import.meta.url);

/** Fetches a file once, or again if that failed. @param {string} name */
function load(name) {
  const fetchText = async () => {
    const response = await fetch(asset(name));
    // Some hosts answer for a missing file with their front page.
    if (!response.ok || response.headers.get("content-type")?.includes("html")) throw new Error(`No ${name}`);
    return response.text();
  };
  const text = texts.get(name) ?? fetchText();
  texts.set(name, text);
  text.catch(() => texts.delete(name));
  return text;
}

/** A file that fails here is reported when it is needed. */
export function holdAssets() {
  const holdWorker = async () => {
    heldWorker = URL.createObjectURL(new Blob([await load("worker.js")], { type: "text/javascript" }));
  };
  Promise.allSettled([holdWorker(), load("gallery.json"), load("lessons.json")]);
  // A host's own policy may forbid workers from memory.
  addEventListener("securitypolicyviolation", ({ blockedURI }) => {
    if (blockedURI.startsWith("blob")) heldWorker = undefined;
  });
}

export const workerScript = () => heldWorker ?? asset("worker.js");

/** The built-in examples and lessons, which are ordinary views. @param {"gallery" | "lessons"} name @returns {Promise<Json>} */
export async function loadContent(name) {
  const text = await load(`${name}.json`).catch(() => {
    throw new Error(`The ${name} could not be loaded. Reload the page: your input is kept in its address.`);
  });
  return JSON.parse(text);
}

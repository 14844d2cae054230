// The files that stand beside the bundled script, in the folder of its build.

/** @param {string} name */
export const asset = (name) => new URL(name, import.meta.url);

/** The built-in examples and lessons, which are ordinary views. @param {"gallery" | "lessons"} name @returns {Promise<Json>} */
export async function loadContent(name) {
  const response = await fetch(asset(`${name}.json`));
  if (!response.ok) throw new Error(`The ${name} could not be loaded (${response.status}). Reload the page.`);
  return response.json();
}

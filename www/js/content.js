// The built-in examples and lessons. They are ordinary views, kept as data in ../content.

/** @param {"gallery" | "lessons"} name @returns {Promise<Json>} */
export async function loadContent(name) {
  const response = await fetch(new URL(`../content/${name}.json`, import.meta.url));
  if (!response.ok) throw new Error(`The ${name} could not be loaded (${response.status}). Reload the page.`);
  return response.json();
}

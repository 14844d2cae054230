// The light or dark theme. It follows the system until the user chooses one, as a projector often makes necessary.

const systemPrefersDark = matchMedia("(prefers-color-scheme: dark)");
/** @type {Set<() => void>} */
const listeners = new Set();
/** @type {boolean | undefined} */
let choseDark;

export const isDark = () => choseDark ?? systemPrefersDark.matches;

function apply() {
  document.documentElement.dataset.theme = isDark() ? "dark" : "light";
  for (const listener of listeners) listener();
}

export function toggleTheme() {
  choseDark = !isDark();
  apply();
}

/**
 * Calls `paint` whenever a canvas must be drawn again: when its size, the pixel ratio or the theme changes.
 * @param {Element} element
 * @param {() => void} paint
 */
export function onRepaint(element, paint) {
  new ResizeObserver(paint).observe(element);
  listeners.add(paint);
}

/** Moving a window to a projector changes the pixel ratio without changing any size. */
function watchPixelRatio() {
  const changed = () => {
    apply();
    watchPixelRatio();
  };
  matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", changed, { once: true });
}

systemPrefersDark.addEventListener("change", apply);
watchPixelRatio();
apply();

// On a phone the form lies below the results, so a copy of the headline stays at the top of the screen.
import { h } from "./dom.js";

/**
 * @param {HTMLElement} headline
 * @param {HTMLElement} scope Says what the headline describes.
 */
export function createGlance(headline, scope) {
  const element = h("div", { class: "glance", "aria-hidden": "true", hidden: true });
  const copy = () => {
    if (element.hidden) return;
    element.replaceChildren(scope.cloneNode(true), headline.cloneNode(true));
    // A script that looks for a measure must find only the original.
    for (const figure of element.querySelectorAll("[data-measure]")) figure.removeAttribute("data-measure");
  };
  const place = () => {
    // An on-screen keyboard can push the page up without scrolling it.
    const top = visualViewport?.offsetTop ?? 0;
    const wasHidden = element.hidden;
    element.hidden = headline.getBoundingClientRect().top >= top || !headline.childElementCount;
    element.style.top = `${top}px`;
    if (wasHidden) copy();
  };
  for (const part of [headline, scope]) new MutationObserver(copy).observe(part, { childList: true });
  addEventListener("scroll", place, { passive: true });
  for (const event of ["scroll", "resize"]) visualViewport?.addEventListener(event, place);
  return element;
}

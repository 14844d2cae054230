// A one-line box turns line breaks into spaces, which would join pasted cells of 85 and 120 into the number "85 120".

/**
 * Puts semicolons between the cells that are pasted or dropped into a box, or into any box within `element`.
 * @template {HTMLElement} T @param {T} element @returns {T}
 */
export function keepingCellsApart(element) {
  /** @param {Event} event @param {string | null | undefined} text */
  const insert = (event, text) => {
    const box = event.target;
    if (event.defaultPrevented || !(box instanceof HTMLInputElement) || !text || !/[\t\r\n]/.test(text)) return;
    event.preventDefault();
    const cells = text.split(/[\t\r\n]/).map((cell) => cell.trim());
    box.focus();
    // Unlike setting the value, this keeps the box's own undo and its change event.
    document.execCommand("insertText", false, cells.filter(Boolean).join("; "));
  };
  element.addEventListener("paste", (event) => insert(event, event.clipboardData?.getData("text")));
  element.addEventListener("beforeinput", (event) => insert(event, event.data ?? event.dataTransfer?.getData("text")));
  return element;
}

// Formulas as MathML, from a very small part of TeX: groups, _ and ^, \frac, \text, and @(name) for a present number.

const TOKENS = /\\frac|\\text\{[^}]*\}|@\([^)]*\)|[{}_^]|\d+(?:\.\d+)?|[a-z]{2,}|\S/gu;

/** @param {string} tag @param {...(Element | string)} children */
function node(tag, ...children) {
  const element = document.createElementNS("http://www.w3.org/1998/Math/MathML", tag);
  element.append(...children);
  return element;
}

/** @param {string} source @param {(name: string) => string} lookUp The text of the number called `name`. */
export function mathml(source, lookUp) {
  const tokens = source.match(TOKENS) ?? [];
  let next = 0;

  /** @returns {Element} */
  const atom = () => {
    const token = tokens[next++] ?? "";
    if (token === "{") return row();
    if (token === "\\frac") return node("mfrac", atom(), atom());
    if (token.startsWith("\\text")) return node("mtext", token.slice("\\text{".length, -1));
    if (token.startsWith("@")) {
      const number = node("mn", lookUp(token.slice(2, -1)));
      number.setAttribute("class", "live");
      return number;
    }
    const element = node(/^\d/.test(token) ? "mn" : /^\p{L}/u.test(token) ? "mi" : "mo", token);
    if ("()[]".includes(token)) element.setAttribute("stretchy", "false");
    return element;
  };
  const scripted = () => {
    let base = atom();
    while (tokens[next] === "_" || tokens[next] === "^")
      base = node(tokens[next++] === "_" ? "msub" : "msup", base, atom());
    return base;
  };
  const row = () => {
    const element = node("mrow");
    while (next < tokens.length && tokens[next] !== "}") element.append(scripted());
    next++;
    return element;
  };

  // MathML does not wrap, so each side of an equals sign is a formula of its own.
  const parts = [node("math")];
  let depth = 0;
  for (const child of [...row().children]) {
    depth += Number(child.textContent === "(") - Number(child.textContent === ")");
    if (child.textContent === "=" && depth === 0) parts.push(node("math"));
    parts[parts.length - 1].append(child);
  }
  for (const part of parts) part.setAttribute("displaystyle", "true");
  return parts;
}

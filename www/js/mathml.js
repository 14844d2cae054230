// Turns a very small subset of TeX into MathML: groups, _ and ^, \frac, \text, and @(name) for a live number.

const TOKENS = /\\frac|\\text\{[^}]*\}|@\([^)]*\)|[{}_^]|\d+(?:\.\d+)?|[a-z]{2,}|\S/gu;

/** @param {string} tag @param {...(Element | string)} children */
function node(tag, ...children) {
  const element = document.createElementNS("http://www.w3.org/1998/Math/MathML", tag);
  element.append(...children);
  return element;
}

/** MathML's tag for a number, an identifier or an operator. @param {string} token */
function tagOf(token) {
  if (/^\d/.test(token)) return "mn";
  return /^\p{L}/u.test(token) ? "mi" : "mo";
}

/** A recursive-descent parser. A row is a sequence of atoms, each with its subscripts and superscripts. */
class Parser {
  #position = 0;

  /** @param {string} source @param {(name: string) => string} lookUp */
  constructor(source, lookUp) {
    /** @type {string[]} */
    this.tokens = source.match(TOKENS) ?? [];
    this.lookUp = lookUp;
  }

  #peek() {
    return this.tokens.at(this.#position);
  }

  #take() {
    return this.tokens[this.#position++] ?? "";
  }

  /** Reads up to the closing brace, or to the end. */
  row() {
    const row = node("mrow");
    while (this.#peek() !== undefined && this.#peek() !== "}") row.append(this.#scripted());
    this.#take();
    return row;
  }

  #scripted() {
    let base = this.#atom();
    while (this.#peek() === "_" || this.#peek() === "^") {
      const tag = this.#take() === "_" ? "msub" : "msup";
      base = node(tag, base, this.#atom());
    }
    return base;
  }

  /** @returns {Element} */
  #atom() {
    const token = this.#take();
    if (token === "{") return this.row();
    if (token === "\\frac") return node("mfrac", this.#atom(), this.#atom());
    if (token.startsWith("\\text")) return node("mtext", token.slice("\\text{".length, -1));
    if (token.startsWith("@")) {
      const number = node("mn", this.lookUp(token.slice("@(".length, -1)));
      number.setAttribute("class", "live");
      return number;
    }
    const element = node(tagOf(token), token);
    if ("()[]".includes(token)) element.setAttribute("stretchy", "false");
    return element;
  }
}

/**
 * MathML does not wrap, so the formula is cut into several `math` elements, before each equals sign outside
 * parentheses.
 * @param {string} source
 * @param {(name: string) => string} lookUp Gives the text of the number called `name`.
 */
export function mathml(source, lookUp) {
  const row = new Parser(source, lookUp).row();
  const parts = [node("math")];
  let depth = 0;
  for (const child of [...row.children]) {
    if (child.textContent === "(") depth++;
    if (child.textContent === ")") depth--;
    if (child.textContent === "=" && depth === 0) parts.push(node("math"));
    parts[parts.length - 1].append(child);
  }
  for (const part of parts) part.setAttribute("displaystyle", "true");
  return parts;
}

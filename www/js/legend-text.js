// The shortest texts that tell several scenarios apart in a legend.

/**
 * One scenario's value of one field, in words.
 * @typedef {object} Statement
 * @property {(digits: number) => string} text
 * @property {string} [labelIfLong] The field's label, if the value is too long to be stated.
 */

/** The names that the page gives by itself. */
const DEFAULT_NAME = /^(Current|Pin( [A-I])?)$/;
/** A legend has room for this many values. */
const MOST_VALUES = 4;
/** Values get the fewest of these digits that tell them apart. */
const DIGITS = [4, 6, 9, 12];

/** @param {string} name */
export const isDefaultName = (name) => DEFAULT_NAME.test(name);

/** @param {string[]} texts */
export const areAllAlike = (texts) => new Set(texts).size <= 1;

/**
 * Each scenario's text for one field. Values that are too long are numbered as variants.
 * @param {(Statement | undefined)[]} statements
 */
export function distinguishingTexts(statements) {
  const textsAt = (/** @type {number} */ digits) => statements.map((statement) => statement?.text(digits) ?? "");
  const variants = [...new Set(textsAt(Math.max(...DIGITS)))];
  const digits = DIGITS.find((digits) => new Set(textsAt(digits)).size === variants.length) ?? DIGITS[0];
  return textsAt(digits).map((text, index) => {
    const label = statements[index]?.labelIfLong;
    return label ? `${label} variant ${variants.indexOf(text) + 1}` : text;
  });
}

/**
 * Adds to each default name what sets its scenario apart, as in "Pin A: servers 2".
 * @param {string[]} names
 * @param {string[][]} differences For each field in which the scenarios differ, the text of each scenario.
 */
export function withDifferences(names, differences) {
  // A name that the user gave speaks for itself, so it is enough to tell the other scenarios from each other.
  const ofUnnamed = (/** @type {string[]} */ texts) => texts.filter((_, index) => isDefaultName(names[index]));
  const amongUnnamed = differences.filter((texts) => !areAllAlike(ofUnnamed(texts)));
  const stated = amongUnnamed.length ? amongUnnamed : differences;
  return names.map((name, index) => {
    const values = stated.map((texts) => texts[index]).filter(Boolean);
    if (!isDefaultName(name) || !values.length) return name;
    return `${name}: ${values.slice(0, MOST_VALUES).join(", ")}${values.length > MOST_VALUES ? " and more" : ""}`;
  });
}

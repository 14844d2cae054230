// Converts between the text of a rule's box and its value in the scenario. Expressions themselves are parsed by Rust.
import { isObject } from "../view.js";

/** Separates assignments: a semicolon, or an "and" that another assignment follows. */
const BETWEEN_ASSIGNMENTS = /;|\s+and\s+(?=[\p{L}_][\p{L}\p{N}_]*\s*[-+:]?=(?!=))/u;
/**
 * Captures the variable, the operator and the right-hand side of "n = n + 1", "n' := 0", "n += 2", "n++" or "n ← 0".
 */
const ASSIGNMENT = /^\s*([\p{L}_][\p{L}\p{N}_]*)'?\s*(\+\+|--|[-+:]?=(?!=)|:|←|<-|→|->)\s*(.*?)\s*$/u;
const INCREMENTS = ["++", "--", "+=", "-="];

/** A plain number is kept as one. @param {string} text */
const readExpression = (text) => (/^\s*-?\d+(\.\d+)?\s*$/.test(text) ? Number(text) : text.trim());

/**
 * Turns the commas outside parentheses into semicolons, and leaves those between a function's arguments.
 * @param {string} text
 */
function withSemicolons(text) {
  let depth = 0;
  let result = "";
  for (const character of text) {
    if (character === "(") depth++;
    if (character === ")") depth--;
    result += character === "," && depth <= 0 ? ";" : character;
  }
  return result;
}

/** @param {string} text */
function readAssignment(text) {
  const [, name, operator, right] = text.match(ASSIGNMENT) ?? [];
  if (!name) throw new Error(`say what "${text.trim()}" sets, as in n = n + 1`);
  if (!INCREMENTS.includes(operator)) return { name, value: readExpression(right) };
  const isOneTerm = /^[\p{L}\p{N}_.]*$/u.test(right);
  const amount = isOneTerm ? right || "1" : `(${right})`;
  return { name, value: `${name} ${operator[0]} ${amount}` };
}

/** Reads "n = n + 1; m = 0" as `{ n: "n + 1", m: 0 }`. @param {string} text */
function readAssignments(text) {
  const parts = withSemicolons(text).split(BETWEEN_ASSIGNMENTS);
  const assignments = parts.filter((part) => part.trim()).map(readAssignment);
  const values = new Map();
  for (const { name, value } of assignments) {
    if (values.has(name)) throw new Error(`sets ${name} twice`);
    values.set(name, value);
  }
  return Object.fromEntries(values);
}

/** @param {Json} value */
function showAssignments(value) {
  if (!isObject(value)) return JSON.stringify(value);
  const assignments = Object.entries(value).map(([name, expression]) => `${name} = ${expression}`);
  return assignments.join("; ");
}

/** Spaces separate names only if nothing else does, so that a name can hold one. @param {string} text */
function readNames(text) {
  const names = text.split(/[,;\t]/.test(text) ? /[,;\t]/ : /\s+/);
  return names.map((name) => name.trim()).filter(Boolean);
}

/**
 * By the kind of field. `read` throws if it cannot.
 * @type {Record<string, { read: (text: string) => Json, show: (value: Json) => string }>}
 */
export const RULE_TEXT = {
  text: { read: (text) => text.trim(), show: String },
  expression: { read: readExpression, show: String },
  names: { read: readNames, show: (value) => [value].flat().join(", ") },
  assignments: { read: readAssignments, show: showAssignments },
};

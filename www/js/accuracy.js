// The badge that says how a result was found.
import { pretty } from "./format.js";

/** A measure that is less than this many times the error bound would seem to have no digit that can be trusted. */
const LEAST_TIMES_BOUND = 1e3;
/** The accuracy already says as much as the names of these methods. */
const UNNAMED_METHODS = ["exact", "simulation"];

/**
 * Such as "exact", "approximate: kingman" or "exact to ±1 × 10⁻¹²".
 * @param {Result} report
 * @param {string[]} headlines The names of the measures in large type.
 */
export function accuracyText({ accuracy, method, measures, error_bound: bound }, headlines) {
  const methodText = UNNAMED_METHODS.includes(method) ? "" : `: ${method.replace("_", "–")}`;
  if (!bound) return accuracy + methodText;
  // The bound is absolute. A result that is called exact despite a tiny measure is accurate in relative terms too.
  const wouldMislead = accuracy === "exact" && headlines.some((name) => measures[name] < LEAST_TIMES_BOUND * bound);
  return accuracy + methodText + (wouldMislead ? "" : ` to ±${pretty(bound, 1)}`);
}

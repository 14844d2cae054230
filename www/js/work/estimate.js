// How long a view will take to show, so that a link cannot start long work unasked.
import { Refusal } from "../wasm.js";

/** A fault in another field is shown beside that field, but without a model there is no form to show it in. */
const FIELDS_THAT_OPEN_A_FORM = ["/model", "/version"];

/**
 * The seconds for the view's scenario, its pins and the work of its tab. Throws if the scenario names no known model.
 * @param {import("./pool.js").Pool} pool
 * @param {View} view
 * @param {TabWork} work
 */
export async function estimateSeconds(pool, view, { study, pinStudy, scenarios = [] }) {
  const requests = [
    { scenario: view.scenario, ...study },
    ...(view.pins ?? []).map(({ scenario }) => ({ scenario, ...pinStudy })),
    ...scenarios.map((scenario) => ({ scenario })),
  ];
  const estimates = requests.map(async (request) => {
    try {
      return await pool.run({ op: "estimate", ...request });
    } catch (error) {
      const leavesNoForm = error instanceof Refusal && FIELDS_THAT_OPEN_A_FORM.includes(error.field);
      if (leavesNoForm && request.scenario === view.scenario) throw error;
      return 0;
    }
  });
  return (await Promise.all(estimates)).reduce((sum, seconds) => sum + seconds, 0);
}

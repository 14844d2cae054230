// Real models and solves for the tests of the form, the units and the lessons, without a worker.
import "../../www/js/user-keys.js";
import * as later from "../../target/bindings/later.js";
import * as web from "../../target/bindings/web.js";
import { fieldAt } from "../../www/js/form/schema.js";
import { moduleOf, programOf, setFirstModels } from "../../www/js/programs.js";
import { viewOf } from "../../www/js/view.js";
import { plainData, unwrap } from "../../www/js/wasm.js";

const solvers = { web: new web.Solver(() => {}), later: new later.Solver(() => {}) };

/** Answers a request as a worker would. */
export const run = (request, program = programOf(request.scenario)) =>
  unwrap(solvers[program].answer(plainData(request))).reply;

const firstModels = run({ op: "describe" }, "web");
setFirstModels(firstModels);
export const MODELS = [...firstModels, ...run({ op: "describe" }, "later")];

// The page consults the later program only once it has fetched it. The setup has already started that program, so an
// empty module can stand in for the download.
const { fetch } = globalThis;
globalThis.fetch = async () => new Response(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0));
await moduleOf("later");
globalThis.fetch = fetch;

export const modelOf = ({ scenario }) => MODELS.find(({ name }) => name === scenario.model);

/** Two servers at 70% load, in model units. */
export const multiServer = (fields = {}, typed_in) =>
  viewOf("multi-server", { arrival_rate: 0.7, service_rate: 0.5, servers: 2, ...fields }, typed_in);

/** A 1 Gbit/s link with packets of 1250 bytes, so that a packet takes 10 µs. */
export const link = (fields = {}, typed_in) =>
  viewOf(
    "tagged",
    {
      tagged: { load: 0.2, scv: 20, correlation: 0.01 },
      buffer: 16,
      service_slots: 1,
      units: { link_rate: 1e9, packet_bytes: 1250 },
      ...fields,
    },
    typed_in,
  );

/** Three stations, of which two have names. */
export const network = (typed_in) =>
  viewOf(
    "network",
    {
      stations: [{ name: "Web" }, { name: "App" }, {}],
      classes: [
        {
          arrivals: [0.6, 0, 0],
          service: [0.1, 0.2, 0.3],
          routing: [
            [0, 0.7, 0],
            [0.2, 0, 0.6],
            [0, 0.3, 0],
          ],
        },
      ],
    },
    typed_in,
  );

/** M/M/1/K as a user's own rules. */
export const custom = (fields = {}, typed_in) =>
  viewOf(
    "custom",
    {
      parameters: { K: 6, lambda: 0.8, mu: 1 },
      variables: [{ name: "n", max: "K" }],
      events: [
        { name: "arrival", rate: "lambda", then: { n: "n + 1" } },
        { name: "service", rate: "mu", when: "n > 0", then: { n: "n - 1" } },
      ],
      ...fields,
    },
    typed_in,
  );

export const fieldOf = (view, pointer) => fieldAt(modelOf(view).fields, view.scenario, pointer);

// The queue that a trace is replayed through. With the trace's arrival rate λ and c servers, the load ρ and the mean
// service time E[S] are tied by ρ = λ E[S] / c. The one that was last typed stays, and the other follows.

/** @import { TraceDescription } from "../../traces.js" */

/**
 * What the user has said about the queue. It holds a load or a service time, never both.
 * @typedef {object} Stated
 * @property {number} servers
 * @property {number} [capacity] It counts those in service.
 * @property {number} [load]
 * @property {{ seconds: number, unit?: string }} [service] The mean, and the unit that it was typed in.
 */

const USUAL_LOAD = 0.8;

/**
 * If neither a load nor a service time is typed, sizes that are lengths of time serve as the service times.
 * @param {Stated} stated
 * @param {TraceDescription} described
 */
export function queueOf({ servers, capacity, load, service }, described) {
  const { rate } = described.curves.measures;
  const seconds = load === undefined ? (service?.seconds ?? described.read.sizes?.seconds) : undefined;
  if (seconds) return { servers, capacity, service_seconds: seconds, load: (rate * seconds) / servers };
  const loadPerServer = load ?? USUAL_LOAD;
  return { servers, capacity, service_seconds: (loadPerServer * servers) / rate, load: loadPerServer };
}

/**
 * Where the load and the service time each come from.
 * @param {Stated} stated
 * @param {TraceDescription} described
 */
export function originsOf({ load, service }, described) {
  if (load !== undefined) return { load: "typed", service: "follows" };
  if (service) return { load: "follows", service: "typed" };
  if (described.read.sizes?.seconds) return { load: "follows", service: "measured" };
  return { load: "assumed", service: "follows" };
}

/** @param {Stated} stated */
export function checkCapacity({ servers, capacity }) {
  if (capacity !== undefined && capacity < servers)
    throw new Error(
      `Capacity is ${capacity}, but it counts those in service, so it must be at least the ${servers} servers.`,
    );
}

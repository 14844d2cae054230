// The pictures of queues and chains in words, for screen readers.
import { pretty } from "../format.js";
import { routingInWords } from "./routing.js";

/** @import { StationLoad } from "./network.js" */

const MOST_STATES = 12;

/** @param {Station} station */
function stationInWords({ name, servers, capacity }) {
  if (!servers) return `${name}: a delay`;
  const room = capacity === null ? "an unlimited queue" : `room for ${capacity} in all`;
  return `${name && `${name}: `}${servers} server${servers > 1 ? "s" : ""}, with ${room}`;
}

/** @param {Outline} outline */
export function outlineInWords(outline) {
  const stations = outline.stations.map(stationInWords).join("; ");
  return `${outline.streams.join(", ")} feeding ${stations}${routingInWords(outline)}`;
}

/** @param {Outline} outline @param {StationLoad[]} loads @param {string | undefined} bottleneck */
export function loadsInWords(outline, loads, bottleneck) {
  const stations = outline.stations.map(({ name, servers }, index) =>
    servers ? `${name} is ${pretty(100 * loads[index].utilization, 3)}% busy` : `${name} is a delay`,
  );
  const busiest = bottleneck ? `. The bottleneck is ${bottleneck}` : "";
  return `${stations.join("; ")}${busiest}${routingInWords(outline)}`;
}

/**
 * @param {ChainView} chain
 * @param {boolean} [isQuestion] Leaves the probabilities out.
 */
export function chainInWords({ size, variables, states }, isQuestion) {
  const first = states.slice(0, MOST_STATES);
  const phrases = first.map(({ name, probability }) => (isQuestion ? name : `${name} has ${pretty(probability, 3)}`));
  return `The ${size} states of ${variables.join(", ")}. ${phrases.join("; ")}`;
}

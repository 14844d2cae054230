// Loads a trace file. One that is plainly past the solver's limits is refused without being read.
import { pretty } from "./format.js";
import { askOfTraces } from "./work/traces.js";

const MOST_BYTES = 600e6;
const MOST_ROWS = 5e6;
const SAMPLES = 12;
const SAMPLE_BYTES = 1 << 14;
const HEAD_BYTES = 1 << 17;
const LINE_FEED = 10;

/** @param {Blob} blob */
const bytesOf = async (blob) => new Uint8Array(await blob.arrayBuffer());

/** The rows that a text would have if all of it were like its sample with the longest rows. @param {Blob} blob */
async function fewestRows(blob) {
  const counts = Array.from({ length: SAMPLES }, async (_, index) => {
    const start = Math.floor((index / (SAMPLES - 1)) * (blob.size - SAMPLE_BYTES));
    return (await bytesOf(blob.slice(start, start + SAMPLE_BYTES))).filter((byte) => byte === LINE_FEED).length;
  });
  return ((Math.min(...(await Promise.all(counts))) - 1) * blob.size) / SAMPLE_BYTES;
}

/** @param {Blob} blob @returns {Promise<{ bytes: Uint8Array, columns: string[] }>} */
export async function loadTrace(blob) {
  if (blob.size > MOST_BYTES)
    throw new Error(`The trace is past the limit of ${MOST_BYTES / 1e6} MB. Use a part of it.`);
  const [columns, rows] = await Promise.all([
    askOfTraces({ op: "columns" }, {}, await bytesOf(blob.slice(0, HEAD_BYTES))),
    blob.size > MOST_ROWS ? fewestRows(blob) : 0,
  ]);
  // A capture has no columns, and no lines to count. Near the limit, the solver's exact count decides.
  if (columns.length && rows > 1.05 * MOST_ROWS)
    throw new Error(
      `The trace has about ${pretty(rows / 1e6, 2)} million rows, past the limit of ${MOST_ROWS / 1e6} million. Use a part of it.`,
    );
  return { bytes: await bytesOf(blob), columns };
}

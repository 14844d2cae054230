// Loads a trace file. One that is plainly past the solver's limits is refused without being read.
import { pretty } from "../format.js";
import { askOfTraces } from "../work/traces.js";

const MOST_BYTES = 600e6;
const MOST_ROWS = 5e6;
const SAMPLES = 12;
const SAMPLE_BYTES = 1 << 14;
const HEAD_BYTES = 1 << 18;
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

/** The start of a text is enough, but a packed file opens only as a whole. @param {Uint8Array} bytes @param {TraceOptions} options */
export function columnsOf(bytes, options) {
  const isPacked = (bytes[0] === 0x1f && bytes[1] === 0x8b) || (bytes[0] === 0x50 && bytes[1] === 0x4b);
  return askOfTraces({ op: "columns", options }, {}, isPacked ? bytes : bytes.slice(0, HEAD_BYTES));
}

/** A capture has no lines to count. It always has zero bytes, so only then must the reader be started and asked. @param {Uint8Array} head */
const isText = async (head) => !head.includes(0) || (await columnsOf(head, {})).length > 0;

/** @param {Blob} blob */
export async function loadTrace(blob) {
  if (blob.size > MOST_BYTES)
    throw new Error(`The trace is past the limit of ${MOST_BYTES / 1e6} MB. Use a part of it.`);
  const rows = blob.size > MOST_ROWS ? await fewestRows(blob) : 0;
  // Near the limit, the solver's exact count decides.
  if (rows > 1.05 * MOST_ROWS && (await isText(await bytesOf(blob.slice(0, HEAD_BYTES)))))
    throw new Error(
      `The trace has about ${pretty(rows / 1e6, 2)} million rows, past the limit of ${MOST_ROWS / 1e6} million. Use a part of it.`,
    );
  return bytesOf(blob);
}

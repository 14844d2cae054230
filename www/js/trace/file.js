// Loads a trace file. One that is plainly past the reader's limits is refused without being read.
import { pretty } from "../format.js";
import { askOfTraces } from "../work/traces.js";

const MOST_BYTES = 600e6;
const MOST_ROWS = 5e6;
/** An estimate of up to this many times the limit is left to the reader's exact count. */
const ROW_MARGIN = 1.05;
/** The rows are estimated from this many evenly spaced samples. */
const SAMPLES = 12;
const SAMPLE_BYTES = 1 << 14;
/** This much of a text is enough to find its columns. */
const HEAD_BYTES = 1 << 18;
const LINE_FEED = 10;
/** The first bytes of a gzip file and of a zip archive, which an xlsx workbook also is. */
const PACKED_SIGNATURES = [
  [0x1f, 0x8b],
  [0x50, 0x4b],
];

/** @param {Blob} blob */
const bytesOf = async (blob) => new Uint8Array(await blob.arrayBuffer());

/**
 * The rows that a text would have if all of it were like its sample with the longest rows.
 * @param {Blob} blob
 */
async function fewestRows(blob) {
  const lineCounts = Array.from({ length: SAMPLES }, async (_, index) => {
    const start = Math.floor((index / (SAMPLES - 1)) * (blob.size - SAMPLE_BYTES));
    const sample = await bytesOf(blob.slice(start, start + SAMPLE_BYTES));
    return sample.filter((byte) => byte === LINE_FEED).length;
  });
  const fewestWholeLines = Math.min(...(await Promise.all(lineCounts))) - 1;
  return (fewestWholeLines * blob.size) / SAMPLE_BYTES;
}

/**
 * The start of a text is enough to find its columns, but a packed file opens only as a whole.
 * @param {Uint8Array} bytes
 * @param {TraceOptions} options
 */
export function columnsOf(bytes, options) {
  const isPacked = PACKED_SIGNATURES.some((signature) => signature.every((byte, index) => bytes[index] === byte));
  return askOfTraces({ op: "columns", options }, {}, isPacked ? bytes : bytes.slice(0, HEAD_BYTES));
}

/**
 * A packet capture has no lines to count. It always has zero bytes, so the reader is asked only about such a file.
 * @param {Blob} blob
 */
async function isText(blob) {
  const head = await bytesOf(blob.slice(0, HEAD_BYTES));
  return !head.includes(0) || (await columnsOf(head, {})).length > 0;
}

/** @param {Blob} blob */
export async function loadTrace(blob) {
  if (blob.size > MOST_BYTES)
    throw new Error(`The trace is past the limit of ${MOST_BYTES / 1e6} MB. Use a part of it.`);
  // A row takes at least one byte.
  const rows = blob.size > MOST_ROWS ? await fewestRows(blob) : 0;
  if (rows > ROW_MARGIN * MOST_ROWS && (await isText(blob)))
    throw new Error(
      `The trace has about ${pretty(rows / 1e6, 2)} million rows, past the limit of ${MOST_ROWS / 1e6} million. Use a part of it.`,
    );
  return bytesOf(blob);
}

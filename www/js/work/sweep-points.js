// Shares the points of a sweep among several workers, in batches whose size adapts to how long a point takes.

/** @import { Run } from "../charts/sweep.js" */

/** A batch holds about this much work, so that points appear steadily and cancelling is quick. */
const BATCH_MS = 25;
/** Later points may be slower, so a batch is at most this many times as large as the last. */
const MOST_GROWTH = 4;
/** A coarse clock can measure 0 ms, which must not be divided by. */
const CLOCK_MS = 0.1;

/** @param {Run} run */
const pointCount = ({ plan }) => plan.x.length * Math.max(plan.by.length, 1);

/** @param {number} lastSize @param {number} elapsedMs */
export function nextBatchSize(lastSize, elapsedMs) {
  const sizeThatFits = Math.floor((BATCH_MS * lastSize) / (elapsedMs + CLOCK_MS));
  return Math.max(1, Math.min(MOST_GROWTH * lastSize, sizeThatFits));
}

/**
 * Fills in the points of each run, one run after another.
 * @param {Run[]} runs
 * @param {number} workers How many batches may be under way at once.
 * @param {(run: Run, indices: number[]) => Promise<SweepPoint[]>} solveBatch
 * @param {(fraction: number) => void} onProgress It is called after each batch.
 */
export async function fillPoints(runs, workers, solveBatch, onProgress) {
  const total = runs.reduce((sum, run) => sum + pointCount(run), 0);
  const cursors = runs.map((run) => ({ run, next: 0, batchSize: 1 }));
  let done = 0;
  const work = async () => {
    for (const cursor of cursors) {
      const { run } = cursor;
      while (cursor.next < pointCount(run)) {
        const size = Math.min(cursor.batchSize, pointCount(run) - cursor.next);
        const indices = Array.from({ length: size }, (_, offset) => cursor.next + offset);
        cursor.next += size;
        const started = performance.now();
        const points = await solveBatch(run, indices);
        cursor.batchSize = nextBatchSize(size, performance.now() - started);
        for (const [offset, point] of points.entries()) run.points[indices[offset]] = point;
        done += size;
        onProgress(done / total);
      }
    }
  };
  await Promise.all(Array.from({ length: workers }, work));
}

/**
 * Why the first missing point is missing, and the first warning at any other point.
 * @param {Run[]} runs
 */
export function notesOnPoints(runs) {
  const points = runs.filter((run) => !run.isSimulated).flatMap((run) => run.points);
  const missing = points.filter((point) => point?.value === null);
  const warned = points.find((point) => point?.note && point.value !== null);
  const notes = [];
  if (missing.length) {
    const count = missing.length === 1 ? "One point is a gap." : `${missing.length} points are gaps. The first:`;
    notes.push(`${count} ${missing[0]?.note}`);
  }
  if (warned) notes.push(`At some points: ${warned.note}`);
  return notes;
}

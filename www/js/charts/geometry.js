// Points, polylines and boxes in a picture. As on a canvas, y grows downwards.

/** @typedef {[x: number, y: number]} Point */
/** @typedef {{ x: number, y: number, width: number, height: number }} Box `x` and `y` give its centre. */

/** @param {Point} from @param {Point} to */
export const distance = ([fromX, fromY], [toX, toY]) => Math.hypot(toX - fromX, toY - fromY);

/** @param {number} value @param {number} least @param {number} most */
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/**
 * The point that lies at a fraction of a polyline's length.
 * @param {Point[]} path
 * @param {number} fraction
 * @returns {Point}
 */
export function pointAlong(path, fraction) {
  const lengths = path.slice(1).map((point, index) => distance(path[index], point));
  let remaining = fraction * lengths.reduce((sum, length) => sum + length, 0);
  for (const [index, length] of lengths.entries()) {
    if (remaining < length) {
      const [fromX, fromY] = path[index];
      const [toX, toY] = path[index + 1];
      const part = remaining / length;
      return [fromX + part * (toX - fromX), fromY + part * (toY - fromY)];
    }
    remaining -= length;
  }
  return path[path.length - 1];
}

/**
 * The area that two boxes share.
 * @param {Box} one
 * @param {Box} other
 */
export function overlap(one, other) {
  const width = Math.min(one.width, other.width, (one.width + other.width) / 2 - Math.abs(one.x - other.x));
  const height = Math.min(one.height, other.height, (one.height + other.height) / 2 - Math.abs(one.y - other.y));
  return Math.max(0, width) * Math.max(0, height);
}

/**
 * Whether a polyline passes through a box. By the separating axis theorem, a segment does so if the box meets both
 * the segment's bounding box and its line.
 * @param {Point[]} path
 * @param {Box} box
 */
export function crosses(path, box) {
  return path.slice(1).some(([x, y], index) => {
    const [fromX, fromY] = path[index];
    const dx = x - fromX;
    const dy = y - fromY;
    // The extra pixel gives a level or upright segment an area.
    const bounds = { x: x - dx / 2, y: y - dy / 2, width: Math.abs(dx) + 1, height: Math.abs(dy) + 1 };
    const centreFromLine = Math.abs(dx * (box.y - y) - dy * (box.x - x));
    const boxReach = (Math.abs(dx) * box.height + Math.abs(dy) * box.width) / 2;
    return overlap(bounds, box) > 0 && centreFromLine <= boxReach;
  });
}

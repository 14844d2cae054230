// How many steps of the simulation each frame of the animation takes. A step is a slot or an event.

/** The stops of the speed slider, in steps per second. */
export const SPEEDS = [1, 2, 4, 8, 15, 30, 60, 150, 500, 2000, 10_000, 100_000];
const DEFAULT_SPEED = 15;
/** A link can name any speed, and is held to these. */
const SPEED_LIMITS = { least: 0.1, most: 1e6 };
/** Above this speed each frame would show another queue, so a snapshot stands still for long enough to be read. */
const SNAPSHOTS = { speed: 60, ms: 400 };
/** A frame that comes later than this counts as this long, so that the simulation does not leap after a stall. */
const LONGEST_FRAME_MS = 100;

/**
 * In steps per second.
 * @param {Pick<View, "speed">} view
 */
export const speedOf = ({ speed = DEFAULT_SPEED }) => Math.min(Math.max(speed, SPEED_LIMITS.least), SPEED_LIMITS.most);

/**
 * The index of the fastest stop that is no faster than `speed`, or else of the slowest.
 * @param {number} speed
 */
export function stopOfSpeed(speed) {
  const index = SPEEDS.findLastIndex((stop) => stop <= speed);
  return Math.max(0, index);
}

export class Pace {
  /** The steps that are due. A fraction of one carries over to the next frame. */
  owed = 0;
  #lastFrameAt = 0;
  #lastStepsAt = 0;

  /** @param {number} now In milliseconds. */
  start(now) {
    this.#lastFrameAt = now;
    this.#lastStepsAt = 0;
  }

  /**
   * The steps for the frame at `now`, or undefined if the last snapshot is to stay.
   * @param {number} now
   * @param {number} speed It is 0 while the animation is paused.
   */
  stepsAt(now, speed) {
    this.owed += (Math.min(now - this.#lastFrameAt, LONGEST_FRAME_MS) / 1000) * speed;
    this.#lastFrameAt = now;
    if (speed > SNAPSHOTS.speed && now - this.#lastStepsAt < SNAPSHOTS.ms) return undefined;
    const steps = Math.floor(this.owed);
    this.owed -= steps;
    this.#lastStepsAt = now;
    return steps;
  }
}

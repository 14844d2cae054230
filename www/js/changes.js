// Lets a part of the page skip its work while its inputs are the same objects as before.

export class ChangeDetector {
  /** @type {unknown[] | undefined} */
  #last;

  /**
   * Whether any input differs from that of the last call. Views and results are never changed in place, so
   * comparing identities is enough.
   * @param {unknown[]} inputs
   */
  hasChanged(inputs) {
    const last = this.#last;
    this.#last = inputs;
    return !last || inputs.some((input, index) => input !== last[index]);
  }
}

/** Tells when an answer is late enough to be marked as still coming. */

/** A shorter wait is hardly noticed, and a mark for it would only flicker. */
const LATE_AFTER_MS = 250;

export class WaitIndicator {
  isLate = false;
  #timer = 0;

  /** @param {() => void} update */
  constructor(update) {
    this.update = update;
  }

  /** @param {boolean} isWaiting */
  watch(isWaiting) {
    if (isWaiting) {
      this.#timer ||= setTimeout(() => this.#set(true), LATE_AFTER_MS);
      return;
    }
    clearTimeout(this.#timer);
    this.#timer = 0;
    if (this.isLate) this.#set(false);
  }

  /** @param {boolean} isLate */
  #set(isLate) {
    this.isLate = isLate;
    this.update();
  }
}

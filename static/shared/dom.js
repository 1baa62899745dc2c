/** Drawing once a frame, and reading a field. */

/**
 * Makes a function that draws once before the next paint, however often it is called.
 * @param {() => void} draw
 */
export function oncePerFrame(draw) {
  let isDue = false;
  return () => {
    if (isDue) return;
    isDue = true;
    requestAnimationFrame(() => {
      isDue = false;
      draw();
    });
  };
}

/**
 * The text in the field that an event came from.
 * @param {Event} event
 */
export function fieldValue(event) {
  return /** @type {HTMLInputElement} */ (event.target).value;
}

// Keys and swipes.

const SWIPE_PIXELS = 50;

/**
 * Runs the action that a key is named for. One that returns false leaves the key to the browser.
 * @param {Record<string, () => unknown>} actions An arrow with Shift is named like "Shift+ArrowLeft".
 */
export function onKeys(actions) {
  document.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented) return;
    // A slider has a use only for the keys that are no characters.
    const field = event.target instanceof Element ? event.target.closest("input, select") : null;
    if (field && !(field.matches("[type=range]") && event.key.length === 1)) return;
    const scrolls = /^(Page|Home|End|ArrowUp|ArrowDown)/.test(event.key);
    if (scrolls && event.target instanceof Element && event.target.closest("aside, #transcript"))
      return;
    const name =
      event.key.length === 1
        ? event.key.toLowerCase()
        : (event.shiftKey ? "Shift+" : "") + event.key;
    const action = actions[name];
    if (action && action() !== false) event.preventDefault();
  });
}

/**
 * Tells of one finger drawn across `element`: 1 if it went to the left, and -1 if to the right.
 * @param {HTMLElement} element
 * @param {() => boolean} isFree Whether a finger has nothing else to do, such as moving a zoomed page.
 * @param {(direction: number) => void} turn
 */
export function onSwipe(element, isFree, turn) {
  /** @type {PointerEvent | undefined} */
  let start;
  // OpenSeadragon takes these events for itself, so they are caught on their way down.
  element.addEventListener(
    "pointerdown",
    (event) =>
      (start = event.pointerType !== "mouse" && event.isPrimary && isFree() ? event : undefined),
    true,
  );
  element.addEventListener(
    "pointerup",
    (event) => {
      if (start?.pointerId !== event.pointerId) return;
      const [across, down] = [event.clientX - start.clientX, event.clientY - start.clientY];
      start = undefined;
      if (Math.abs(across) > Math.max(SWIPE_PIXELS, Math.abs(down) * 1.5)) turn(-Math.sign(across));
    },
    true,
  );
}

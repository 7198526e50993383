// Listens for keyboard shortcuts and for swipes.

/** How far sideways a finger must move to make a swipe. */
const SWIPE_PIXELS = 50;
/** How many times further sideways than up or down a finger must move to make a swipe. */
const SWIPE_RATIO = 1.5;

/**
 * Sets up keyboard shortcuts for the whole document.
 * An action that returns `false` leaves its key to the browser.
 * @param {Record<string, () => unknown>} actions By key, such as "k" or "Shift+ArrowLeft".
 */
export function onKeys(actions) {
  document.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented) return;
    if (targetNeedsKey(event)) return;

    const action = actions[shortcutName(event)];
    if (!action) return;
    const isHandled = action() !== false;
    if (isHandled) event.preventDefault();
  });
}

/**
 * Calls `onSwiped` when one finger is drawn sideways across `element`.
 * @param {HTMLElement} element
 * @param {() => boolean} canSwipe Whether a finger has no other job, such as moving a zoomed page.
 * @param {(direction: number) => void} onSwiped Gets 1 for a swipe to the left, -1 to the right.
 */
export function onSwipe(element, canSwipe, onSwiped) {
  /** @type {PointerEvent | undefined} The touch that may become a swipe. */
  let start;

  /**
   * Remembers where a finger came down. A second finger cancels the swipe.
   * @param {PointerEvent} event
   */
  function begin(event) {
    const mayBeSwipe = event.pointerType !== "mouse" && event.isPrimary && canSwipe();
    start = mayBeSwipe ? event : undefined;
  }

  /**
   * Reports a swipe if the finger has moved far enough, and mostly sideways.
   * @param {PointerEvent} event
   */
  function finish(event) {
    if (start?.pointerId !== event.pointerId) return;
    const deltaX = event.clientX - start.clientX;
    const deltaY = event.clientY - start.clientY;
    start = undefined;

    const threshold = Math.max(SWIPE_PIXELS, Math.abs(deltaY) * SWIPE_RATIO);
    if (Math.abs(deltaX) > threshold) onSwiped(-Math.sign(deltaX));
  }

  // OpenSeadragon takes these events for itself, so they are caught on their way down.
  element.addEventListener("pointerdown", begin, { capture: true });
  element.addEventListener("pointerup", finish, { capture: true });
}

/**
 * Returns whether the focused element has a use for the key, which is then no shortcut.
 * @param {KeyboardEvent} event
 */
function targetNeedsKey({ target, key }) {
  if (!(target instanceof Element)) return false;

  // A form field needs every key, except that a slider has no use for characters.
  const field = target.closest("input, select");
  const isCharacterOnSlider = field?.matches("[type=range]") && key.length === 1;
  if (field && !isCharacterOnSlider) return true;

  const isScrollKey = /^(Page|Home|End|ArrowUp|ArrowDown)/.test(key);
  return isScrollKey && target.closest("aside, #transcript") !== null;
}

/**
 * Returns the name of a key press: a character in lower case, or else the key's name, after
 * "Shift+" if Shift is held.
 * @param {KeyboardEvent} event
 */
function shortcutName({ key, shiftKey }) {
  if (key.length === 1) return key.toLowerCase();
  return shiftKey ? `Shift+${key}` : key;
}

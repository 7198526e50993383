// What the page-turner and the player both do to the page.

/** @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no #${id}.`);
  return element;
}

/**
 * A click with a modifier is left to the browser, which opens the link in a new tab.
 * @param {HTMLElement} element
 * @param {() => void} action
 */
export function onClick(element, action) {
  element.addEventListener("click", (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    action();
  });
}

/**
 * @param {Element} element
 * @param {string} name
 * @param {string | undefined} value
 */
export function setOrRemove(element, name, value) {
  if (value === undefined) element.removeAttribute(name);
  else element.setAttribute(name, value);
}

/**
 * Scrolls `box`, and never the window, until `element` is in sight.
 * @param {Element | undefined} element
 * @param {Element | null} box
 */
export function reveal(element, box) {
  if (!element || !box) return;
  const [inner, outer] = [element.getBoundingClientRect(), box.getBoundingClientRect()];
  if (inner.left < outer.left || inner.right > outer.right)
    box.scrollLeft += inner.left - outer.left - outer.width / 2;
  if (inner.top < outer.top || inner.bottom > outer.bottom)
    box.scrollTop += inner.top - outer.top - outer.height / 3;
}

/**
 * Changes some parameters of the page's address, and leaves the others.
 * @param {Record<string, string | undefined>} changes
 */
export function setAddress(changes) {
  const query = new URLSearchParams(location.search);
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined) query.delete(name);
    else query.set(name, value);
  }
  history.replaceState(null, "", `?${query}`);
}

/** @param {string} url Of one of our own pages. One that cannot be had is empty. */
export async function fetchPage(url) {
  const text = await fetch(url)
    .then((response) => response.text())
    .catch(() => "");
  return new DOMParser().parseFromString(text, "text/html");
}

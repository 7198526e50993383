// Small helpers for the document and its address, which the page-turner and the player share.

/**
 * Returns the element that has this id, and throws if there is none.
 * @param {string} id
 */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no #${id}.`);
  return element;
}

/**
 * Runs `action` in place of what a click on `element` would do.
 * A click with a modifier key is left to the browser, which opens a link in a new tab.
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
 * Sets an attribute, or removes it if `value` is undefined.
 * @param {Element} element
 * @param {string} name
 * @param {string | undefined} value
 */
export function setOrRemove(element, name, value) {
  if (value === undefined) element.removeAttribute(name);
  else element.setAttribute(name, value);
}

/**
 * Scrolls `container` until `element` is in sight. Unlike `scrollIntoView`, it never scrolls the
 * window.
 * @param {Element | undefined} element
 * @param {Element | null} container
 */
export function scrollWithin(element, container) {
  if (!element || !container) return;

  const inner = element.getBoundingClientRect();
  const outer = container.getBoundingClientRect();
  if (inner.left < outer.left || inner.right > outer.right) {
    container.scrollLeft += inner.left - outer.left - outer.width / 2;
  }
  if (inner.top < outer.top || inner.bottom > outer.bottom) {
    container.scrollTop += inner.top - outer.top - outer.height / 3;
  }
}

/**
 * Changes some query parameters of the address, without adding to the browser's history.
 * @param {Record<string, string | undefined>} changes An undefined value removes its parameter.
 */
export function setAddress(changes) {
  const query = new URLSearchParams(location.search);
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined) query.delete(name);
    else query.set(name, value);
  }
  history.replaceState(null, "", `?${query}`);
}

/**
 * Fetches and parses another HTML document of this site. If the request fails, the document is
 * empty.
 * @param {string} url
 */
export async function fetchDocument(url) {
  const text = await fetch(url)
    .then((response) => response.text())
    .catch(() => "");
  return new DOMParser().parseFromString(text, "text/html");
}

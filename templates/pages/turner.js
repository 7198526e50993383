// The page-turner: keeps the stage, the controls, the contents and the address on one page.

import { opening, readPages } from "./book.js";
import { onKeys, onSwipe } from "./gestures.js";
import { Stage } from "./stage.js";

const ZOOM_STEP = 1.6;
const PAN_STEP = 0.2;

const turner = byId("turner");
const pages = readPages(byId("thumbnails"));
const stage = new Stage(byId("plain"));
const number = /** @type {HTMLInputElement} */ (byId("number"));
const parts = Array.from(document.querySelectorAll("#contents a[data-part]"), (element) => {
  const link = /** @type {HTMLAnchorElement} */ (element);
  return { link, pages: (link.dataset.pages?.match(/\d+/g) ?? []).map((page) => Number(page) - 1) };
});

let current = Number(turner.dataset.page) - 1;
let isSpread = pages.length > 1 && new URLSearchParams(location.search).get("view") === "spread";

/**
 * @param {number} index
 * @param {string} [part] The part that the reader chose to get there.
 */
function go(index, part) {
  if (!pages[index]) return;
  current = index;
  const query = new URLSearchParams(part ? { part } : { page: String(index + 1) });
  if (isSpread) query.set("view", "spread");
  history.replaceState(null, "", `?${query}`);
  draw();
}

/** @param {number} direction */
function turn(direction) {
  go(neighbour(direction));
}

/** @param {boolean} wanted */
function setSpread(wanted) {
  isSpread = wanted && pages.length > 1;
  go(current);
}

function shownIndexes() {
  return isSpread ? opening(current, pages.length) : [current];
}

/** @param {number} direction */
function neighbour(direction) {
  return (direction > 0 ? Math.max(...shownIndexes()) : Math.min(...shownIndexes())) + direction;
}

function draw() {
  const shown = shownIndexes().flatMap((index) => pages[index] ?? []);
  stage.show(shown);
  number.value = turner.dataset.page = String(current + 1);
  byId("status").textContent =
    `Page ${shown.map((page) => page.label).join(" and ")} of ${pages.length}`;
  byId("spread").setAttribute("aria-pressed", String(isSpread));
  setOrRemove(byId("previous"), "href", pages[neighbour(-1)]?.link.href);
  setOrRemove(byId("next"), "href", pages[neighbour(1)]?.link.href);
  pages.forEach((page) =>
    setOrRemove(page.link, "aria-current", shown.includes(page) ? "page" : undefined),
  );
  parts.forEach((part) =>
    setOrRemove(part.link, "aria-current", part.pages.includes(current) ? "true" : undefined),
  );
  reveal(pages[current]?.link, byId("thumbnails"));
  reveal(
    parts.findLast((part) => part.pages.includes(current))?.link,
    document.querySelector("aside"),
  );
  const whole = Array.from(byId("downloads").querySelectorAll("a"), (link) => link.pathname);
  const masters = shown.map((page) => page.master).filter(({ url }) => url && !whole.includes(url));
  byId("masters").replaceChildren(
    ...masters.map(({ url, name }) => {
      const item = document.createElement("li");
      item.append(Object.assign(document.createElement("a"), { href: url, textContent: name }));
      return item;
    }),
  );
}

/**
 * Scrolls `box`, and never the window, until `element` is in sight.
 * @param {Element | undefined} element
 * @param {Element | null} box
 */
function reveal(element, box) {
  if (!element || !box) return;
  const [inner, outer] = [element.getBoundingClientRect(), box.getBoundingClientRect()];
  if (inner.left < outer.left || inner.right > outer.right)
    box.scrollLeft += inner.left - outer.left - outer.width / 2;
  if (inner.top < outer.top || inner.bottom > outer.bottom)
    box.scrollTop += inner.top - outer.top - outer.height / 3;
}

function toggleFullScreen() {
  if (document.fullscreenEnabled)
    void (document.fullscreenElement ? document.exitFullscreen() : turner.requestFullscreen());
}

function startDeepZoom() {
  stage.startDeepZoom();
  byId("zoom").hidden = false;
}

/**
 * A click with a modifier is left to the browser, which opens the link in a new tab.
 * @param {HTMLElement} element
 * @param {() => void} action
 */
function onClick(element, action) {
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
function setOrRemove(element, name, value) {
  if (value === undefined) element.removeAttribute(name);
  else element.setAttribute(name, value);
}

/** @param {string} id */
function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no #${id}.`);
  return element;
}

pages.forEach(({ link }, index) => onClick(link, () => go(index)));
parts.forEach((part) =>
  onClick(part.link, () => {
    go(part.pages[0] ?? -1, part.link.dataset.part);
    turner.scrollIntoView({ block: "nearest" });
  }),
);
onClick(byId("previous"), () => turn(-1));
onClick(byId("next"), () => turn(1));
onClick(byId("spread"), () => setSpread(!isSpread));
onClick(byId("zoom-in"), () => stage.zoom(ZOOM_STEP));
onClick(byId("zoom-out"), () => stage.zoom(1 / ZOOM_STEP));
onClick(byId("fit"), () => stage.fit());
onClick(byId("rotate"), () => stage.rotate());
onClick(byId("full"), toggleFullScreen);
byId("go").addEventListener("submit", (event) => event.preventDefault());
number.addEventListener("change", () => go(number.valueAsNumber - 1));
onSwipe(byId("stage"), () => !stage.isZoomed, turn);
onKeys({
  ArrowLeft: () => turn(-1),
  ArrowRight: () => turn(1),
  PageUp: () => turn(-1),
  PageDown: () => turn(1),
  Home: () => go(0),
  End: () => go(pages.length - 1),
  ArrowUp: () => stage.isZoomed && stage.pan(0, -PAN_STEP),
  ArrowDown: () => stage.isZoomed && stage.pan(0, PAN_STEP),
  "Shift+ArrowLeft": () => stage.pan(-PAN_STEP, 0),
  "Shift+ArrowRight": () => stage.pan(PAN_STEP, 0),
  "+": () => stage.zoom(ZOOM_STEP),
  "=": () => stage.zoom(ZOOM_STEP),
  "-": () => stage.zoom(1 / ZOOM_STEP),
  0: () => stage.fit(),
  1: () => setSpread(false),
  2: () => setSpread(true),
  r: () => stage.rotate(),
  f: toggleFullScreen,
});

byId("spread").hidden = pages.length < 2;
byId("full").hidden = !document.fullscreenEnabled;
document.getElementById("contents")?.classList.add("following");
draw();
if ("OpenSeadragon" in window) startDeepZoom();
else byId("openseadragon").addEventListener("load", startDeepZoom);

// The page-turner: keeps the stage, the controls, the contents and the address on one page.

import { openings, readPages } from "./book.js";
import { mark, parts } from "./contents.js";
import { byId, onClick, reveal, setAddress, setOrRemove } from "./dom.js";
import { onKeys, onSwipe } from "./gestures.js";
import { boxesOn, onHit } from "./hits.js";
import { Stage } from "./stage.js";

const ZOOM_STEP = 1.6;
const PAN_STEP = 0.2;

const turner = byId("turner");
const pages = readPages(byId("thumbnails"));
const stage = new Stage(byId("plain"), (page) => boxesOn(pages.indexOf(page)));
const number = /** @type {HTMLInputElement} */ (byId("number"));
const paged = parts.filter((part) => part.pages.length > 0);
const behavior = turner.dataset.behavior;
const canSpread = pages.length > 1 && (!behavior || behavior === "paged");
const together = openings(pages);
/** Which way the pages run: 1 to the right, and -1 to the left. */
const onwards = turner.classList.contains("right-to-left") ? -1 : 1;
const asked = new URLSearchParams(location.search);
const view = asked.get("view");

// A file server gives the same page whatever the address asks for.
const opening = asked.has("page")
  ? Number(asked.get("page")) - 1
  : (paged.find((part) => part.link.dataset.part === asked.get("part"))?.pages[0] ?? -1);
let current = pages[opening] ? opening : Number(turner.dataset.page) - 1;
let isSpread =
  canSpread && (view ? view === "spread" : behavior === "paged" && innerWidth > innerHeight);

/**
 * @param {number} index
 * @param {string} [part] The part that the reader chose to get there.
 */
function go(index, part) {
  if (!pages[index]) return;
  current = index;
  // The address can go on naming a part that plays.
  const named = new URLSearchParams(location.search).get("part");
  const playing = parts.find(({ link, spans }) => link.dataset.part === named && spans.length > 0);
  setAddress({
    part: part ?? playing?.link.dataset.part,
    page: part ? undefined : String(index + 1),
    view: isSpread ? "spread" : behavior === "paged" ? "single" : undefined,
  });
  draw();
}

/** @param {number} direction */
function turn(direction) {
  go(neighbour(direction));
}

/** @param {boolean} wanted */
function setSpread(wanted) {
  isSpread = wanted && canSpread;
  go(current);
}

function shownIndexes() {
  return (isSpread && together[current]) || [current];
}

/** @param {number} direction */
function neighbour(direction) {
  const shown = shownIndexes();
  // A foldout between two facing pages is seen after both.
  const order = isSpread ? [...new Set(together)] : pages.map((_, index) => [index]);
  return order[order.findIndex((own) => own[0] === shown[0]) + direction]?.[0] ?? -1;
}

function draw() {
  const shown = shownIndexes().flatMap((index) => pages[index] ?? []);
  stage.show(onwards > 0 ? shown : shown.toReversed());
  const labels = shown.map((page) => page.label);
  const isNumbered =
    labels.join() ===
    shownIndexes()
      .map((index) => index + 1)
      .join();
  byId("label").textContent = isNumbered ? "" : labels.join(" · ");
  number.value = turner.dataset.page = String(current + 1);
  byId("status").textContent = `Page ${labels.join(" and ")} of ${pages.length}`;
  byId("spread").setAttribute("aria-pressed", String(isSpread));
  for (const [id, direction] of Object.entries({ previous: -1, next: 1 })) {
    const url = pages[neighbour(direction)]?.link.href;
    setOrRemove(byId(id), "href", url);
    byId(id).setAttribute("aria-disabled", String(!url));
  }
  pages.forEach((page) =>
    setOrRemove(page.link, "aria-current", shown.includes(page) ? "page" : undefined),
  );
  reveal(pages[current]?.link, byId("thumbnails"));
  const silent = paged.filter((part) => part.spans.length === 0);
  mark(
    silent,
    silent.filter((part) => part.pages.includes(current)),
    !document.getElementById("player"),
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

function toggleFullScreen() {
  if (document.fullscreenEnabled)
    void (document.fullscreenElement ? document.exitFullscreen() : turner.requestFullscreen());
}

function startDeepZoom() {
  stage.startDeepZoom();
  byId("zoom").hidden = false;
}

pages.forEach(({ link }, index) => onClick(link, () => go(index)));
paged.forEach((part) =>
  onClick(part.link, () => {
    go(part.pages[0] ?? -1, part.link.dataset.part);
    turner.scrollIntoView({ block: "nearest" });
  }),
);
onHit((hit, isClicked) => {
  // A new search stays on a page that has a hit.
  const stays = !isClicked && shownIndexes().some((index) => boxesOn(index).length > 0);
  if (hit?.page === undefined || stays) return draw();
  go(hit.page);
  if (isClicked) turner.scrollIntoView({ block: "nearest" });
});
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
onSwipe(
  byId("stage"),
  () => !stage.isZoomed,
  (direction) => turn(direction * onwards),
);
onKeys({
  ArrowLeft: () => turn(-onwards),
  ArrowRight: () => turn(onwards),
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

byId("spread").hidden = !canSpread;
byId("full").hidden = !document.fullscreenEnabled;
draw();
if ("OpenSeadragon" in window) startDeepZoom();
else byId("openseadragon").addEventListener("load", startDeepZoom);

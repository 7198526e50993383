// Runs the page-turner. It keeps the stage, the controls, the table of contents and the address
// all on the same page. Pages count from 0 here, and from 1 in the address and in the HTML.

import { findSpreads, readPages } from "./book.js";
import { markCurrentParts, parts } from "./contents.js";
import { byId, onClick, scrollWithin, setAddress, setOrRemove } from "./dom.js";
import { onKeys, onSwipe } from "./gestures.js";
import { boxesOn, onHit } from "./hits.js";
import { Stage } from "./stage.js";

/** @import { Page } from "./book.js" */
/** @import { Hit } from "./hits.js" */

/** The factor by which one click or key press zooms. */
const ZOOM_STEP = 1.6;
/** The fraction of the stage by which one key press moves a zoomed page. */
const PAN_STEP = 0.2;
/** Stands for the index of a page that does not exist. */
const NO_PAGE = -1;

const turner = byId("turner");
const pageNumberField = /** @type {HTMLInputElement} */ (byId("number"));
const pages = readPages(byId("thumbnails"));
const stage = new Stage(byId("plain"), (page) => boxesOn(pages.indexOf(page)));
const partsWithPages = parts.filter((part) => part.pages.length > 0);
/** For each page, the indexes of the pages in its spread. */
const spreads = findSpreads(pages);
/** IIIF's term for how the pages belong together, such as "paged" for a book. It may be missing. */
const behavior = turner.dataset.behavior;
const canSpread = pages.length > 1 && (!behavior || behavior === "paged");
/** Which way the pages run: 1 to the right, and -1 to the left. */
const readingDirection = turner.classList.contains("right-to-left") ? -1 : 1;

/** The index of the current page. In a spread, the facing page is shown too. */
let currentPage = initialPage();
/** Whether facing pages are shown together. */
let isSpread = startsAsSpread();

/**
 * Returns the page to start on: the one that the address asks for, or else the server's choice.
 * The address must be read here because a static host sends the same HTML whatever the query is.
 */
function initialPage() {
  const query = new URLSearchParams(location.search);
  const part = partsWithPages.find(({ link }) => link.dataset.part === query.get("part"));
  const requested = query.has("page") ? Number(query.get("page")) - 1 : (part?.pages[0] ?? NO_PAGE);
  return pages[requested] ? requested : Number(turner.dataset.page) - 1;
}

/** Returns whether to start with spreads: as the address says, or for a book in a wide window. */
function startsAsSpread() {
  if (!canSpread) return false;
  const view = new URLSearchParams(location.search).get("view");
  if (view) return view === "spread";
  return behavior === "paged" && innerWidth > innerHeight;
}

/**
 * Shows a page, and puts it into the address. Does nothing if there is no such page.
 * @param {number} index
 * @param {string} [partId] The part that the reader chose, which the address then names instead.
 */
function goToPage(index, partId) {
  if (!pages[index]) return;
  currentPage = index;
  setAddress({
    part: partId ?? playablePartInAddress(),
    page: partId ? undefined : String(index + 1),
    view: viewParameter(),
  });
  render();
}

/** Returns the id of the part that the address names, if it is one that the player plays. */
function playablePartInAddress() {
  const id = new URLSearchParams(location.search).get("part");
  const part = parts.find(({ link, spans }) => link.dataset.part === id && spans.length > 0);
  return part?.link.dataset.part;
}

/** Returns the address's `view`. Single pages need it only in a book, which may open as spreads. */
function viewParameter() {
  if (isSpread) return "spread";
  return behavior === "paged" ? "single" : undefined;
}

/**
 * Turns to the next or the previous page or spread, if there is one.
 * @param {number} direction 1 for the next, and -1 for the previous.
 */
function turn(direction) {
  goToPage(neighbouringPage(direction));
}

/**
 * Switches between spreads and single pages.
 * @param {boolean} wantsSpread
 */
function setSpread(wantsSpread) {
  isSpread = wantsSpread && canSpread;
  goToPage(currentPage);
}

/** Returns the indexes of the pages that are shown, in reading order. */
function shownIndexes() {
  if (!isSpread) return [currentPage];
  return spreads[currentPage] ?? [currentPage];
}

/**
 * Returns the page that a turn would lead to, or `NO_PAGE` at either end of the object.
 * @param {number} direction 1 for the next, and -1 for the previous.
 */
function neighbouringPage(direction) {
  // The set has each spread once, so a foldout between two facing pages comes after both.
  const views = isSpread ? [...new Set(spreads)] : pages.map((_, index) => [index]);
  const [firstShown] = shownIndexes();
  const position = views.findIndex((view) => view[0] === firstShown);
  return views[position + direction]?.[0] ?? NO_PAGE;
}

/** Brings the stage and everything around it up to date with the current page. */
function render() {
  const shown = shownIndexes().flatMap((index) => pages[index] ?? []);
  stage.show(readingDirection > 0 ? shown : shown.toReversed());
  renderLabels(shown);
  renderButtons();
  renderThumbnails(shown);
  renderContents();
  renderMasterLinks(shown);
}

/**
 * Shows the current page's number and the pages' labels, and announces them to screen readers.
 * @param {Page[]} shown
 */
function renderLabels(shown) {
  const labels = shown.map((page) => page.label);
  const numbers = shownIndexes().map((index) => index + 1);
  const labelsRepeatNumbers = labels.join() === numbers.join();
  byId("label").textContent = labelsRepeatNumbers ? "" : labels.join(" · ");

  turner.dataset.page = String(currentPage + 1);
  pageNumberField.value = String(currentPage + 1);
  byId("status").textContent = `Page ${labels.join(" and ")} of ${pages.length}`;
}

/** Updates the spread button, and the links to the previous and the next page. */
function renderButtons() {
  byId("spread").setAttribute("aria-pressed", String(isSpread));
  for (const [id, direction] of Object.entries({ previous: -1, next: 1 })) {
    const url = pages[neighbouringPage(direction)]?.link.href;
    setOrRemove(byId(id), "href", url);
    byId(id).setAttribute("aria-disabled", String(!url));
  }
}

/**
 * Marks the thumbnails of the shown pages, and scrolls to the current one.
 * @param {Page[]} shown
 */
function renderThumbnails(shown) {
  for (const page of pages) {
    setOrRemove(page.link, "aria-current", shown.includes(page) ? "page" : undefined);
  }
  scrollWithin(pages[currentPage]?.link, byId("thumbnails"));
}

/**
 * Marks the parts that the current page belongs to.
 * If there is a player, it marks the parts that it can play, and it alone scrolls the contents.
 */
function renderContents() {
  const candidates = partsWithPages.filter((part) => part.spans.length === 0);
  const current = candidates.filter((part) => part.pages.includes(currentPage));
  markCurrentParts(candidates, current, { scroll: !document.getElementById("player") });
}

/**
 * Lists the masters of the shown pages, except those that are among the whole object's downloads.
 * @param {Page[]} shown
 */
function renderMasterLinks(shown) {
  const offered = Array.from(byId("downloads").querySelectorAll("a"), (link) => link.pathname);
  const masters = shown
    .map((page) => page.master)
    .filter(({ url }) => url && !offered.includes(url));

  const items = masters.map(({ url, name }) => {
    const link = document.createElement("a");
    link.href = url;
    link.textContent = name;
    const item = document.createElement("li");
    item.append(link);
    return item;
  });
  byId("masters").replaceChildren(...items);
}

/**
 * Goes to the page of a search hit, or only redraws the highlights if there is no need to move.
 * @param {Hit | undefined} hit
 * @param {boolean} isClicked False for the first hit of a new search.
 */
function showHit(hit, isClicked) {
  // A new search stays on a page that has a hit.
  const shouldStay = !isClicked && shownIndexes().some((index) => boxesOn(index).length > 0);
  if (hit?.page === undefined || shouldStay) {
    render();
    return;
  }

  goToPage(hit.page);
  if (isClicked) turner.scrollIntoView({ block: "nearest" });
}

/**
 * Moves a zoomed page up or down. Returns `false` otherwise, so that the key scrolls the window.
 * @param {number} down A fraction of the stage's height.
 */
function panIfZoomed(down) {
  if (!stage.isZoomed) return false;
  stage.pan(0, down);
  return true;
}

/** Enters or leaves full screen, if the browser allows it. */
function toggleFullScreen() {
  if (!document.fullscreenEnabled) return;
  if (document.fullscreenElement) void document.exitFullscreen();
  else void turner.requestFullscreen();
}

/** Switches the stage to deep zoom, and shows the buttons for it. */
function startDeepZoom() {
  stage.startDeepZoom();
  byId("zoom").hidden = false;
}

// Links that lead to a page.
pages.forEach(({ link }, index) => onClick(link, () => goToPage(index)));
for (const part of partsWithPages) {
  onClick(part.link, () => {
    goToPage(part.pages[0] ?? NO_PAGE, part.link.dataset.part);
    turner.scrollIntoView({ block: "nearest" });
  });
}
onHit(showHit);

// The controls.
onClick(byId("previous"), () => turn(-1));
onClick(byId("next"), () => turn(1));
onClick(byId("spread"), () => setSpread(!isSpread));
onClick(byId("zoom-in"), () => stage.zoom(ZOOM_STEP));
onClick(byId("zoom-out"), () => stage.zoom(1 / ZOOM_STEP));
onClick(byId("fit"), () => stage.fit());
onClick(byId("rotate"), () => stage.rotate());
onClick(byId("full"), toggleFullScreen);
byId("go").addEventListener("submit", (event) => event.preventDefault());
pageNumberField.addEventListener("change", () => goToPage(pageNumberField.valueAsNumber - 1));

// Swipes and keys.
onSwipe(
  byId("stage"),
  () => !stage.isZoomed,
  (direction) => turn(direction * readingDirection),
);
onKeys({
  ArrowLeft: () => turn(-readingDirection),
  ArrowRight: () => turn(readingDirection),
  PageUp: () => turn(-1),
  PageDown: () => turn(1),
  Home: () => goToPage(0),
  End: () => goToPage(pages.length - 1),
  ArrowUp: () => panIfZoomed(-PAN_STEP),
  ArrowDown: () => panIfZoomed(PAN_STEP),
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

// The first page appears at once, without waiting for OpenSeadragon.
byId("spread").hidden = !canSpread;
byId("full").hidden = !document.fullscreenEnabled;
render();
if ("OpenSeadragon" in window) startDeepZoom();
else byId("openseadragon").addEventListener("load", startDeepZoom);

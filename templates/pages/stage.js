// Shows pages: as plain pictures at first, and with deep zoom once OpenSeadragon has loaded.

import { sideBySide } from "./book.js";

/** @import { Page } from "./book.js" */
/** @import { Box } from "./hits.js" */

const TILE = 512;
const SVG = "http://www.w3.org/2000/svg";

export class Stage {
  /** @type {OpenSeadragon.Viewer | undefined} */
  #viewer;
  /** @type {Page[]} */
  #pages = [];
  #plain;
  #hitsOn;

  /**
   * @param {HTMLElement} plain The element that holds the plain pictures.
   * @param {(page: Page) => {box: Box, isChosen: boolean}[]} hitsOn
   */
  constructor(plain, hitsOn) {
    this.#plain = plain;
    this.#hitsOn = hitsOn;
  }

  /** @param {Page[]} pages */
  show(pages) {
    this.#pages = pages;
    const places = sideBySide(pages);
    const name = `Page ${pages.map((page) => page.label).join(" and ")}`;
    if (this.#viewer) {
      this.#viewer.canvas.setAttribute("aria-label", name);
      this.#viewer.open(
        places.map(({ page, x, width }) => ({ tileSource: tileSource(page), x, y: 0, width })),
      );
      return;
    }
    const whole = places.reduce((sum, { width }) => sum + width, 0);
    const drawing = svg("svg", { viewBox: `0 0 ${whole} 1`, role: "img", "aria-label": name });
    drawing.append(
      ...places.map(({ page, x, width }) =>
        svg("image", { href: page.plain, x, width, height: 1, preserveAspectRatio: "none" }),
      ),
    );
    drawing.append(...this.#marks().map((mark) => svg("rect", mark)));
    this.#plain.replaceChildren(drawing);
  }

  /** The hits on the pages that are shown, in the units of the stage. */
  #marks() {
    return sideBySide(this.#pages).flatMap(({ page, x: left }) =>
      this.#hitsOn(page).map(({ box, isChosen }) => {
        const [x = 0, y = 0, width = 0, height = 0] = box.map((own) => own / page.canvas.height);
        return { class: isChosen ? "hit chosen" : "hit", x: left + x, y, width, height };
      }),
    );
  }

  startDeepZoom() {
    const element = document.createElement("div");
    this.#plain.after(element);
    this.#plain.hidden = true;
    const viewer = OpenSeadragon({
      element,
      drawer: "canvas",
      showNavigationControl: false,
      viewportMargins: { top: 12, right: 12, bottom: 12, left: 12 },
      animationTime: matchMedia("(prefers-reduced-motion: reduce)").matches ? 0 : 0.4,
      minZoomImageRatio: 1,
      maxZoomPixelRatio: 2,
      visibilityRatio: 1,
      constrainDuringPan: true,
      gestureSettingsMouse: { clickToZoom: false, dblClickToZoom: true },
    });
    // The page has keys of its own, and the arrows turn pages.
    viewer.addHandler("canvas-key", (event) => (event.preventDefaultAction = true));
    // A page that was seen whole stays whole when the window changes.
    let wasZoomed = false;
    viewer.addHandler("open", () => {
      wasZoomed = false;
      viewer.clearOverlays();
      for (const { x, y, width, height, class: className } of this.#marks()) {
        const mark = Object.assign(document.createElement("div"), { className });
        viewer.addOverlay(mark, new OpenSeadragon.Rect(x, y, width, height));
      }
    });
    viewer.addHandler("animation-finish", () => (wasZoomed = this.isZoomed));
    viewer.addHandler(
      "resize",
      () => wasZoomed || queueMicrotask(() => viewer.viewport.goHome(true)),
    );
    viewer.canvas.setAttribute("role", "img");
    this.#viewer = viewer;
    this.show(this.#pages);
  }

  get isZoomed() {
    const viewport = this.#viewer?.viewport;
    return viewport
      ? viewport.getZoom() > viewport.getHomeZoom() * 1.05
      : (window.visualViewport?.scale ?? 1) > 1.05;
  }

  /** @param {number} factor */
  zoom(factor) {
    this.#viewer?.viewport.zoomBy(factor).applyConstraints();
  }

  /**
   * Moves the view by a share of the stage.
   * @param {number} across
   * @param {number} down
   */
  pan(across, down) {
    const viewport = this.#viewer?.viewport;
    const size = viewport?.getContainerSize();
    if (viewport && size) {
      viewport
        .panBy(
          viewport.deltaPointsFromPixels(new OpenSeadragon.Point(size.x * across, size.y * down)),
        )
        .applyConstraints();
    }
  }

  fit() {
    this.#viewer?.viewport.goHome();
  }

  rotate() {
    const viewport = this.#viewer?.viewport;
    viewport?.setRotation((viewport.getRotation() + 90) % 360, true).goHome(true);
  }
}

/**
 * The page's stored tiles, laid over its canvas. OpenSeadragon's own IIIF source would need a
 * request for info.json first, and could not stretch a scan whose pixels are not square.
 * @param {Page} page
 * @returns {OpenSeadragon.TileSource}
 */
function tileSource({ service, image, canvas }) {
  const maxLevel = Math.max(0, Math.ceil(Math.log2(Math.max(image.width, image.height) / TILE)));
  /** @type {(level: number, column: number, row: number) => {x: number, y: number, width: number, height: number, scale: number}} */
  const region = (level, column, row) => {
    const scale = 2 ** (maxLevel - level);
    const [x, y] = [column * TILE * scale, row * TILE * scale];
    return {
      x,
      y,
      width: Math.min(TILE * scale, image.width - x),
      height: Math.min(TILE * scale, image.height - y),
      scale,
    };
  };
  const tileWidth = (TILE * canvas.width) / image.width;
  const tileHeight = (TILE * canvas.height) / image.height;
  const source = new OpenSeadragon.TileSource({
    ...canvas,
    tileWidth,
    tileHeight,
    minLevel: 0,
    maxLevel,
  });
  source.getNumTiles = (level) => {
    const span = TILE * 2 ** (maxLevel - level);
    return new OpenSeadragon.Point(Math.ceil(image.width / span), Math.ceil(image.height / span));
  };
  source.getTileUrl = (level, column, row) => {
    const { x, y, width, height, scale } = region(level, column, row);
    // The smallest level is the thumbnail, which the browser has already.
    const area = level === 0 ? "full" : `${x},${y},${width},${height}`;
    return `${service}/${area}/${Math.ceil(width / scale)},${Math.ceil(height / scale)}/0/default.jpg`;
  };
  const placeOnCanvas = source.getTileBounds.bind(source);
  source.getTileBounds = (level, column, row, isSource) => {
    const { width, height, scale } = region(level, column, row);
    return isSource
      ? new OpenSeadragon.Rect(0, 0, width / scale, height / scale)
      : placeOnCanvas(level, column, row, false);
  };
  return source;
}

/**
 * @param {string} name
 * @param {Record<string, string | number>} attributes
 */
function svg(name, attributes) {
  const element = document.createElementNS(SVG, name);
  Object.entries(attributes).forEach(([key, value]) => element.setAttribute(key, String(value)));
  return element;
}

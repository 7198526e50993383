// Shows pages: as plain pictures at first, and with deep zoom once OpenSeadragon has loaded.

import { sideBySide } from "./book.js";

/** @import { Page } from "./book.js" */
/** @import { Box } from "./hits.js" */

/** The width and height of the server's tiles, in pixels. */
const TILE_SIDE = 512;
/** A view counts as zoomed when it is over this many times the size that fits the stage. */
const ZOOMED_RATIO = 1.05;
const SVG_NAMESPACE = "http://www.w3.org/2000/svg";

/**
 * The area of the page-turner in which a page or a spread is shown, with its search hits.
 * In the stage's coordinates, every page is one unit high.
 */
export class Stage {
  /** @type {OpenSeadragon.Viewer | undefined} Undefined until deep zoom has started. */
  #viewer;
  /** @type {Page[]} The pages that are shown, from left to right. */
  #pages = [];
  #plainContainer;
  #hitsOn;

  /**
   * Makes a stage that shows plain pictures until `startDeepZoom` is called.
   * @param {HTMLElement} plainContainer The element that holds the plain pictures.
   * @param {(page: Page) => {box: Box, isChosen: boolean}[]} hitsOn Returns a page's search hits.
   */
  constructor(plainContainer, hitsOn) {
    this.#plainContainer = plainContainer;
    this.#hitsOn = hitsOn;
  }

  /**
   * Shows pages side by side, in place of those that were shown.
   * @param {Page[]} pages From left to right.
   */
  show(pages) {
    this.#pages = pages;
    const label = `Page ${pages.map((page) => page.label).join(" and ")}`;
    if (!this.#viewer) {
      this.#drawPlainPictures(label);
      return;
    }

    this.#viewer.canvas.setAttribute("aria-label", label);
    this.#viewer.open(
      sideBySide(pages).map(({ page, x, width }) => ({
        tileSource: tileSource(page),
        x,
        y: 0,
        width,
      })),
    );
  }

  /** Replaces the plain pictures with deep zoom. OpenSeadragon must have loaded. */
  startDeepZoom() {
    const element = document.createElement("div");
    this.#plainContainer.after(element);
    this.#plainContainer.hidden = true;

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

    // The page-turner handles all keys, and its arrows turn pages.
    viewer.addHandler("canvas-key", (event) => {
      event.preventDefaultAction = true;
    });

    // A page that was seen whole stays whole when the window changes its size.
    let wasZoomed = false;
    viewer.addHandler("open", () => {
      wasZoomed = false;
      this.#overlayHighlights(viewer);
    });
    viewer.addHandler("animation-finish", () => {
      wasZoomed = this.isZoomed;
    });
    viewer.addHandler("resize", () => {
      if (!wasZoomed) queueMicrotask(() => viewer.viewport.goHome(true));
    });

    viewer.canvas.setAttribute("role", "img");
    this.#viewer = viewer;
    this.show(this.#pages);
  }

  /** Whether the reader has zoomed in: with deep zoom, or without it by pinching the window. */
  get isZoomed() {
    const viewport = this.#viewer?.viewport;
    if (!viewport) return (window.visualViewport?.scale ?? 1) > ZOOMED_RATIO;
    return viewport.getZoom() > viewport.getHomeZoom() * ZOOMED_RATIO;
  }

  /**
   * Zooms in by a factor over 1, or out by a factor under 1.
   * @param {number} factor
   */
  zoom(factor) {
    this.#viewer?.viewport.zoomBy(factor).applyConstraints();
  }

  /**
   * Moves the view by fractions of the stage's width and height.
   * @param {number} right Negative to move left.
   * @param {number} down Negative to move up.
   */
  pan(right, down) {
    const viewport = this.#viewer?.viewport;
    if (!viewport) return;

    const size = viewport.getContainerSize();
    const pixels = new OpenSeadragon.Point(size.x * right, size.y * down);
    viewport.panBy(viewport.deltaPointsFromPixels(pixels)).applyConstraints();
  }

  /** Zooms out until the pages are seen whole. */
  fit() {
    this.#viewer?.viewport.goHome();
  }

  /** Turns the pages by a quarter turn clockwise, and shows them whole. */
  rotate() {
    const viewport = this.#viewer?.viewport;
    viewport?.setRotation((viewport.getRotation() + 90) % 360, true).goHome(true);
  }

  /**
   * Draws the pages and their highlights as one SVG picture.
   * @param {string} label What a screen reader calls the picture.
   */
  #drawPlainPictures(label) {
    const placements = sideBySide(this.#pages);
    const totalWidth = placements.reduce((sum, { width }) => sum + width, 0);
    const drawing = createSvg("svg", {
      viewBox: `0 0 ${totalWidth} 1`,
      role: "img",
      "aria-label": label,
    });

    for (const { page, x, width } of placements) {
      drawing.append(
        createSvg("image", {
          href: page.plainUrl,
          x,
          width,
          height: 1,
          preserveAspectRatio: "none",
        }),
      );
    }
    for (const highlight of this.#highlights()) drawing.append(createSvg("rect", highlight));
    this.#plainContainer.replaceChildren(drawing);
  }

  /**
   * Lays the highlights over the deep zoom, in place of any earlier ones.
   * @param {OpenSeadragon.Viewer} viewer
   */
  #overlayHighlights(viewer) {
    viewer.clearOverlays();
    for (const { x, y, width, height, class: className } of this.#highlights()) {
      const overlay = document.createElement("div");
      overlay.className = className;
      viewer.addOverlay(overlay, new OpenSeadragon.Rect(x, y, width, height));
    }
  }

  /** Returns a rectangle and a CSS class for each hit that is shown, in the stage's coordinates. */
  #highlights() {
    return sideBySide(this.#pages).flatMap(({ page, x: left }) =>
      this.#hitsOn(page).map(({ box, isChosen }) => {
        const [x = 0, y = 0, width = 0, height = 0] = box.map(
          (pixels) => pixels / page.canvas.height,
        );
        return { class: isChosen ? "hit chosen" : "hit", x: left + x, y, width, height };
      }),
    );
  }
}

/**
 * Describes a page's stored tiles to OpenSeadragon, stretched to the shape of the page's canvas.
 *
 * OpenSeadragon's built-in IIIF source would need a request for info.json first, and could not
 * stretch a scan whose pixels are not square. In OpenSeadragon, level 0 is the smallest.
 * @param {Page} page
 * @returns {OpenSeadragon.TileSource}
 */
function tileSource({ service, image, canvas }) {
  const longestSide = Math.max(image.width, image.height);
  const maxLevel = Math.max(0, Math.ceil(Math.log2(longestSide / TILE_SIDE)));

  /**
   * Returns the region of the full image that a tile covers, and by what factor it is reduced.
   * @param {number} level
   * @param {number} column
   * @param {number} row
   */
  function tileRegion(level, column, row) {
    const scale = 2 ** (maxLevel - level);
    const side = TILE_SIDE * scale;
    const x = column * side;
    const y = row * side;
    const width = Math.min(side, image.width - x);
    const height = Math.min(side, image.height - y);
    return { x, y, width, height, scale };
  }

  const source = new OpenSeadragon.TileSource({
    ...canvas,
    tileWidth: (TILE_SIDE * canvas.width) / image.width,
    tileHeight: (TILE_SIDE * canvas.height) / image.height,
    minLevel: 0,
    maxLevel,
  });

  source.getNumTiles = (level) => {
    const side = TILE_SIDE * 2 ** (maxLevel - level);
    return new OpenSeadragon.Point(Math.ceil(image.width / side), Math.ceil(image.height / side));
  };

  source.getTileUrl = (level, column, row) => {
    const { x, y, width, height, scale } = tileRegion(level, column, row);
    // The smallest level has the thumbnail's URL, so the browser has it already.
    const region = level === 0 ? "full" : `${x},${y},${width},${height}`;
    const size = `${Math.ceil(width / scale)},${Math.ceil(height / scale)}`;
    return `${service}/${region}/${size}/0/default.jpg`;
  };

  // A tile's bounds in its own file are not stretched. Only its bounds on the canvas are.
  const boundsOnCanvas = source.getTileBounds.bind(source);
  source.getTileBounds = (level, column, row, isSource) => {
    if (!isSource) return boundsOnCanvas(level, column, row, false);
    const { width, height, scale } = tileRegion(level, column, row);
    return new OpenSeadragon.Rect(0, 0, width / scale, height / scale);
  };
  return source;
}

/**
 * Creates an SVG element with these attributes.
 * @param {string} name
 * @param {Record<string, string | number>} attributes
 */
function createSvg(name, attributes) {
  const element = document.createElementNS(SVG_NAMESPACE, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
  return element;
}

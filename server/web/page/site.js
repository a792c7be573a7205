// One map, ready to draw.

import { bounds } from "./camera.js";
import { vec } from "./messages.js";
import { Shapes, cornersOf, polygonPath } from "./shapes.js";
import { Zones } from "./zones.js";
/** @import { Camera } from "./camera.js" */
/** @import { Grid, SiteMap } from "./messages.js" */

const BLOCKED_FROM = 65;
const UNKNOWN = 255;
// Red, green, blue and opacity.
const FLOOR = [22, 32, 44, 255];
const SOLID = [92, 112, 136, 255];
const UNSEEN = [0, 0, 0, 0];
const EDGE = "#7f94ad";
// Browsers refuse a canvas much larger than this many pixels on a side.
const LARGEST_SIDE = 8192;

/** @param {number[]} color */
const css = (color) => `rgb(${color.slice(0, 3).join()})`;

/**
 * A pixel for each cell, or for each square of cells if there are too many; a blocked one wins.
 * @param {Grid} grid
 */
function gridImage({ width, height, cells, unknownIsFree }) {
  const step = Math.ceil(Math.max(width, height) / LARGEST_SIDE);
  const image = new ImageData(Math.ceil(width / step), Math.ceil(height / step));
  const pixels = new Uint32Array(image.data.buffer);
  const palette = Uint8Array.of(...FLOOR, ...SOLID, ...UNSEEN);
  const [floor, solid, unseen] = new Uint32Array(palette.buffer);
  const unknown = unknownIsFree ? floor : unseen;
  const bytes = atob(cells);
  for (let row = 0; row < height; ++row) {
    const first = Math.floor(row / step) * image.width;
    for (let column = 0; column < width; ++column) {
      const cell = bytes.charCodeAt(row * width + column);
      const index = first + Math.floor(column / step);
      if (pixels[index] === solid) continue;
      pixels[index] = cell === UNKNOWN ? unknown : cell >= BLOCKED_FROM ? solid : floor;
    }
  }
  const canvas = document.createElement("canvas");
  Object.assign(canvas, { width: image.width, height: image.height });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

/** @param {Grid} grid */
function gridCorners({ width, height, resolution, origin }) {
  const { x, y } = vec(origin);
  const [cos, sin] = [Math.cos, Math.sin].map((f) => resolution * f(origin?.heading ?? 0));
  return [[0, 0], [width, 0], [width, height], [0, height]].map(([across, up]) => ({
    x: x + across * cos - up * sin,
    y: y + across * sin + up * cos,
  }));
}

export class Site {
  /**
   * @param {SiteMap} map
   * @param {string} revision
   */
  constructor(map = {}, revision = "") {
    this.id = map.id ?? "";
    this.revision = revision;
    this.shapes = new Shapes(map.obstacles ?? []);
    this.zones = new Zones(map.zones ?? []);
    this.geodeticOrigin = map.geodeticOrigin;
    this.grid = map.grid && { ...map.grid, cells: "", image: gridImage(map.grid) };
    const ring = (map.boundary?.points ?? []).map(vec);
    this.boundary = map.boundary && { origin: ring[0], path: polygonPath(map.boundary, ring[0]) };
    const corners = map.boundary ? ring : map.grid ? gridCorners(map.grid)
      : [...(map.obstacles ?? []).flatMap(cornersOf),
        ...this.zones.items.flatMap(({ low, high }) => [low, high])];
    /** Of the box round it; none if it is empty. */
    this.corners = corners.length > 0 ? bounds(corners) : [];
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Camera} camera
   */
  draw(context, camera) {
    if (this.boundary) {
      camera.apply(context, this.boundary.origin);
      context.fillStyle = css(FLOOR);
      context.fill(this.boundary.path, "evenodd");
    }
    if (this.grid) {
      const { width, height, resolution, origin, image } = this.grid;
      camera.apply(context, vec(origin));
      context.rotate(origin?.heading ?? 0);
      context.imageSmoothingEnabled = resolution * camera.scale < 1;
      context.drawImage(image, 0, 0, width * resolution, height * resolution);
    }
    this.#drawGraticule(context, camera);
    this.zones.draw(context, camera);
    if (this.boundary) {
      camera.apply(context, this.boundary.origin);
      Object.assign(context, { strokeStyle: EDGE, lineWidth: 2 / camera.scale });
      context.stroke(this.boundary.path);
    }
    this.shapes.draw(context, camera, css(SOLID), EDGE);
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Camera} camera
   */
  #drawGraticule(context, camera) {
    const length = camera.roundLength();
    const corner = camera.toWorld({ x: 0, y: 0 });
    const first = camera.toScreen({
      x: Math.ceil(corner.x / length) * length,
      y: Math.floor(corner.y / length) * length,
    });
    const step = length * camera.scale;
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.fillStyle = "#ffffff0a";
    for (let x = first.x; x < camera.width; x += step) context.fillRect(x | 0, 0, 1, camera.height);
    for (let y = first.y; y < camera.height; y += step) context.fillRect(0, y | 0, camera.width, 1);
  }
}

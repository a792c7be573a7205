// Which part of the plane the screen shows. Screen positions are in CSS pixels, with y down.

/** @import { Vec } from "./messages.js" */

const LEAST_SCALE = 1e-8;
const MOST_SCALE = 1e4;
// Pixels left round what is fitted, for the bars above and below.
const MARGIN = { x: 40, y: 75 };

export class Camera {
  center = { x: 0, y: 0 };
  /** Pixels to a metre. */
  scale = 30;
  width = 1;
  height = 1;

  /** @param {Vec} point */
  toScreen(point) {
    return {
      x: this.width / 2 + (point.x - this.center.x) * this.scale,
      y: this.height / 2 - (point.y - this.center.y) * this.scale,
    };
  }

  /** @param {Vec} pixel */
  toWorld(pixel) {
    return {
      x: this.center.x + (pixel.x - this.width / 2) / this.scale,
      y: this.center.y - (pixel.y - this.height / 2) / this.scale,
    };
  }

  /**
   * Moves the view so that `point` is at `pixel`.
   * @param {Vec} point
   * @param {Vec} pixel
   */
  pin(point, pixel) {
    const there = this.toWorld(pixel);
    this.center = { x: this.center.x + point.x - there.x, y: this.center.y + point.y - there.y };
  }

  /**
   * @param {number} factor
   * @param {Vec} pixel which stays where it is
   */
  zoom(factor, pixel) {
    const point = this.toWorld(pixel);
    this.scale = Math.min(Math.max(this.scale * factor, LEAST_SCALE), MOST_SCALE);
    this.pin(point, pixel);
  }

  /** @param {Vec[]} points */
  fit(points) {
    if (points.length === 0) return;
    const [low, high] = bounds(points);
    this.center = { x: (low.x + high.x) / 2, y: (low.y + high.y) / 2 };
    const leastSpan = 4;
    this.scale = Math.min(
      Math.max(this.width - 2 * MARGIN.x, 1) / Math.max(high.x - low.x, leastSpan),
      Math.max(this.height - 2 * MARGIN.y, 1) / Math.max(high.y - low.y, leastSpan),
    );
  }

  /** A round number of metres that spans 50 to 125 pixels. */
  roundLength() {
    const least = 50 / this.scale;
    const power = 10 ** Math.floor(Math.log10(least));
    return power * ([1, 2, 5].find((step) => step * power >= least) ?? 10);
  }

  /**
   * Makes `context` draw in metres from `origin`. A canvas keeps only seven digits, so each shape
   * is given relative to a point near it.
   * @param {CanvasRenderingContext2D} context
   * @param {Vec} origin
   */
  apply(context, origin) {
    const at = this.toScreen(origin);
    const ratio = devicePixelRatio;
    context.setTransform(this.scale * ratio, 0, 0, -this.scale * ratio, at.x * ratio, at.y * ratio);
  }

  /** @returns {Camera} */
  copy() {
    return Object.assign(new Camera(), this);
  }
}

/**
 * The lowest and the highest corner of the box round at least one point.
 * @param {Vec[]} points
 */
export function bounds(points) {
  const low = { ...points[0] };
  const high = { ...points[0] };
  for (const { x, y } of points) {
    low.x = Math.min(low.x, x);
    low.y = Math.min(low.y, y);
    high.x = Math.max(high.x, x);
    high.y = Math.max(high.y, y);
  }
  return [low, high];
}

/**
 * Gives `canvas` one pixel for each of the screen's, and returns its context in CSS pixels, blank.
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {number} height
 */
export function blank(canvas, width, height) {
  const [across, down] = [width, height].map((size) => Math.ceil(size * devicePixelRatio) || 1);
  if (canvas.width !== across) canvas.width = across;
  if (canvas.height !== down) canvas.height = down;
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, width + 1, height + 1);
  return context;
}

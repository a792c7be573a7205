// A map's speed limits and one-way areas, ready to draw.

import { bounds } from "./camera.js";
import { vec } from "./messages.js";
import { polygonPath } from "./shapes.js";
/** @import { Camera } from "./camera.js" */
/** @import { Vec, Zone } from "./messages.js" */

const SLOW = "#ffd166";
const ONE_WAY = "#4fe0b5";
// In pixels: between two arrows, and the least width of a zone that gets its limit written in it.
const ARROW_SPACING = 46;
const LABEL_WIDTH = 44;

export class Zones {
  /** @param {Zone[]} zones */
  constructor(zones) {
    this.items = zones.map((zone) => {
      const [low, high] = bounds((zone.area.points ?? []).map(vec));
      return { zone, low, high, path: polygonPath(zone.area, low) };
    });
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Camera} camera
   */
  draw(context, camera) {
    for (const { zone, low, high, path } of this.items) {
      const color = zone.oneWay === undefined ? SLOW : ONE_WAY;
      context.save();
      camera.apply(context, low);
      context.fillStyle = `${color}22`;
      context.fill(path, "evenodd");
      Object.assign(context, { strokeStyle: `${color}90`, lineWidth: 1 / camera.scale });
      context.stroke(path);
      context.clip(path, "evenodd");

      context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
      const [from, to] = [{ x: low.x, y: high.y }, { x: high.x, y: low.y }]
        .map((corner) => camera.toScreen(corner));
      if (zone.oneWay !== undefined) {
        drawArrows(context, camera, from, to, zone.oneWay);
      } else if (to.x - from.x >= LABEL_WIDTH) {
        Object.assign(context, { font: "11px system-ui, sans-serif", textAlign: "center" });
        context.fillStyle = color;
        const text = `${Number(zone.speedLimit?.toPrecision(3))} m/s`;
        for (const { x, y } of lattice(camera, from, to, 3 * ARROW_SPACING)) {
          context.fillText(text, x, y + 4);
        }
      }
      context.restore();
    }
  }
}

/**
 * Pixels spread evenly over the visible part of a box, about `spacing` apart.
 * @param {Camera} camera
 * @param {Vec} from
 * @param {Vec} to
 * @param {number} spacing
 */
function lattice(camera, from, to, spacing) {
  /** @type {(low: number, high: number, limit: number) => number[]} */
  const along = (low, high, limit) => {
    const step = (high - low) / Math.max(Math.floor((high - low) / spacing), 1);
    const places = [];
    const first = low + (Math.max(Math.floor(-low / step), 0) + 0.5) * step;
    for (let at = first; at < Math.min(high, limit + spacing); at += step) places.push(at);
    return places;
  };
  const rows = along(from.y, to.y, camera.height);
  return along(from.x, to.x, camera.width).flatMap((x) => rows.map((y) => ({ x, y })));
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {Vec} from
 * @param {Vec} to
 * @param {number} heading
 */
function drawArrows(context, camera, from, to, heading) {
  const arrow = new Path2D("M-9 0H9M4 -4L9 0L4 4");
  const arrows = new Path2D();
  for (const { x, y } of lattice(camera, from, to, ARROW_SPACING)) {
    arrows.addPath(arrow, new DOMMatrix().translate(x, y).rotate((-heading * 180) / Math.PI));
  }
  context.lineWidth = 1.5;
  context.stroke(arrows);
}

// What the server has made of one vehicle's scans, ready to draw.

import { bounds } from "./camera.js";
import { vec } from "./messages.js";
import { Shapes, cornersOf, trace } from "./shapes.js";
/** @import { Perception } from "./messages.js" */

const LEARNT = "#c9d6e4";
const HIT = "#ff6b6b";
const TRACKED = "#c792ff";
const HIT_PIXELS = 2.5;
// A track's line ends where it will be after this many seconds.
const LOOK_AHEAD = 1;

export class Scans {
  /** @param {Perception} perception */
  constructor({ standing = [], moving = [], hits = [] }) {
    this.standing = new Shapes(standing);
    this.moving = new Shapes(moving);
    this.hits = hits.map(vec);
    this.courses = new Path2D();
    for (const track of moving) {
      const [low, high] = bounds(cornersOf(track));
      const from = { x: (low.x + high.x) / 2, y: (low.y + high.y) / 2 };
      const { x, y } = vec(track.velocity);
      const to = { x: from.x + LOOK_AHEAD * x, y: from.y + LOOK_AHEAD * y };
      trace(this.courses, [from, to], this.moving.origin);
    }
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {import("./camera.js").Camera} camera
   */
  draw(context, camera) {
    this.standing.draw(context, camera, `${LEARNT}70`, LEARNT);
    this.moving.draw(context, camera, `${TRACKED}55`, TRACKED);
    context.stroke(this.courses);
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.fillStyle = HIT;
    for (const hit of this.hits) {
      const { x, y } = camera.toScreen(hit);
      context.fillRect(x - HIT_PIXELS / 2, y - HIT_PIXELS / 2, HIT_PIXELS, HIT_PIXELS);
    }
  }
}

// Obstacles and plans as paths for a canvas. Each is relative to an origin of its own.

import { distance, vec } from "./messages.js";
/** @import { Obstacle, Point, Polygon, Trajectory, Vec } from "./messages.js" */

/** From rest to the vehicle's top speed. */
export const SPEED_COLORS =
  ["#7b6cf6", "#5f8cf5", "#47aee8", "#3fcbd0", "#4fe0b5", "#8ee88a", "#cbe86e", "#ffe066"];

const SAMPLES_PER_CURVE = 12;

/**
 * @param {Path2D} path
 * @param {Point[]} points
 * @param {Vec} origin
 */
export function trace(path, points, origin) {
  points.forEach(({ x = 0, y = 0 }, index) => {
    if (index === 0) path.moveTo(x - origin.x, y - origin.y);
    path.lineTo(x - origin.x, y - origin.y);
  });
  return path;
}

/**
 * To be filled by the even-odd rule if it has holes.
 * @param {Polygon} polygon
 * @param {Vec} origin
 */
export function polygonPath(polygon, origin) {
  const path = new Path2D();
  for (const { points = [] } of [polygon, ...(polygon.holes ?? [])]) {
    trace(path, [...points, ...points.slice(0, 1)], origin);
  }
  return path;
}

/**
 * Points whose box holds the obstacle.
 * @param {Obstacle} obstacle
 */
export function cornersOf({ circle, polygon, polyline }) {
  if (!circle) return ((polygon ?? polyline)?.points ?? []).map(vec);
  const { x, y } = vec(circle.center);
  const radius = circle.radius ?? 0;
  return [{ x: x - radius, y: y - radius }, { x: x + radius, y: y + radius }];
}

/**
 * @param {Obstacle} obstacle
 * @param {Vec} origin
 */
export function obstaclePath({ circle, polygon, polyline }, origin) {
  if (polygon) return polygonPath(polygon, origin);
  const path = new Path2D();
  if (!circle) return trace(path, polyline?.points ?? [], origin);
  const { x, y } = vec(circle.center);
  // A point is drawn as the shortest of lines, which a round cap makes a dot.
  path.arc(x - origin.x, y - origin.y, Math.max(circle.radius ?? 0, 1e-3), 0, 2 * Math.PI);
  return path;
}

/** Obstacles, ready to draw and to pick. */
export class Shapes {
  /** @param {Obstacle[]} obstacles */
  constructor(obstacles) {
    this.origin = obstacles.length > 0 ? cornersOf(obstacles[0])[0] : vec({});
    this.items = obstacles.map((obstacle) => ({
      obstacle,
      path: obstaclePath(obstacle, this.origin),
      /** @type {CanvasFillRule} */
      rule: obstacle.polygon?.holes ? "evenodd" : "nonzero",
    }));
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {import("./camera.js").Camera} camera
   * @param {string} fill
   * @param {string} edge
   */
  draw(context, camera, fill, edge) {
    camera.apply(context, this.origin);
    Object.assign(context, { fillStyle: fill, strokeStyle: edge, lineWidth: 1.5 / camera.scale });
    for (const { obstacle, path, rule } of this.items) {
      if (!obstacle.polyline) context.fill(path, rule);
      context.stroke(path);
    }
  }

  /**
   * The topmost obstacle within `reach` metres of `point`.
   * @param {Vec} point
   * @param {number} reach
   */
  pick(point, reach) {
    const context = document.createElement("canvas").getContext("2d");
    if (!context) return undefined;
    Object.assign(context, { lineWidth: 2 * reach, lineCap: "round" });
    const [x, y] = [point.x - this.origin.x, point.y - this.origin.y];
    return [...this.items].reverse().find(({ obstacle, path, rule }) =>
      context.isPointInStroke(path, x, y) ||
      (!obstacle.polyline && context.isPointInPath(path, x, y, rule)))?.obstacle;
  }
}

/**
 * By de Casteljau's algorithm.
 * @param {Vec[]} controls
 * @param {number} t
 * @returns {Vec}
 */
function pointAt(controls, t) {
  if (controls.length === 1) return controls[0];
  const between = controls.slice(1).map((to, i) => ({
    x: controls[i].x + t * (to.x - controls[i].x),
    y: controls[i].y + t * (to.y - controls[i].y),
  }));
  return pointAt(between, t);
}

/**
 * A trajectory's curves, as one path for each of SPEED_COLORS.
 * @param {Trajectory} trajectory
 * @param {number} topSpeed
 */
export function planPaths({ segments = [], points = [] }, topSpeed) {
  const origin = vec(points[0]);
  const paths = SPEED_COLORS.map(() => new Path2D());
  let [last, lastBand, driven, next] = [origin, -1, 0, 1];
  for (const segment of segments) {
    const controls = segment.controlPoints.map(vec);
    for (let i = 1; i <= SAMPLES_PER_CURVE; ++i) {
      const here = pointAt(controls, i / SAMPLES_PER_CURVE);
      const step = distance(last, here);
      const middle = driven + step / 2;
      while (next + 1 < points.length && (points[next].distance ?? 0) < middle) ++next;
      // Acceleration is constant between two points, so the square of the speed is linear.
      const { distance: from = 0, speed: before = 0 } = points[next - 1];
      const { distance: to = 0, speed: after = 0 } = points[next];
      const share = Math.min(Math.max((middle - from) / (to - from) || 0, 0), 1);
      const speed = Math.sqrt(before ** 2 + share * (after ** 2 - before ** 2));
      const band = Math.min(Math.floor((speed / topSpeed) * paths.length), paths.length - 1);
      if (band !== lastBand) paths[band].moveTo(last.x - origin.x, last.y - origin.y);
      paths[band].lineTo(here.x - origin.x, here.y - origin.y);
      [last, lastBand, driven] = [here, band, driven + step];
    }
  }
  return { origin, paths };
}

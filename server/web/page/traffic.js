// Traffic control: the stretch that each vehicle is granted, and who waits for whom.

import { distance, vec } from "./messages.js";
import { trace } from "./shapes.js";
/** @import { Camera } from "./camera.js" */
/** @import { Vehicle } from "./vehicle.js" */

const GRANTED = "#4fe0b530";
export const WAITING = "#ffb454";
const LEAST_GRANT_PIXELS = 8;
const HEAD_PIXELS = 8;

/**
 * A band as wide as the body, under it.
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {Vehicle[]} vehicles
 */
export function drawGrants(context, camera, vehicles) {
  context.strokeStyle = GRANTED;
  for (const vehicle of vehicles) {
    const points = vehicle.status.grant?.points ?? [];
    if (points.length < 2) continue;
    camera.apply(context, vec(points[0]));
    context.lineWidth = Math.max(vehicle.width, LEAST_GRANT_PIXELS / camera.scale);
    context.stroke(trace(new Path2D(), points, vec(points[0])));
  }
}

/**
 * An arrow from each vehicle to those that it waits for.
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {Vehicle[]} vehicles
 * @param {number} now in milliseconds
 */
export function drawWaits(context, camera, vehicles, now) {
  const byId = new Map(vehicles.map((vehicle) => [vehicle.id, vehicle]));
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  Object.assign(context, { strokeStyle: WAITING, lineWidth: 1.5 });
  for (const vehicle of vehicles) {
    for (const other of (vehicle.status.waitingFor ?? []).map((id) => byId.get(id))) {
      const [here, there] = [vehicle.poseAt(now), other?.poseAt(now)];
      if (!here || !there || !other) continue;
      const [from, to] = [camera.toScreen(here), camera.toScreen(there)];
      const tip = distance(from, to) - other.width / 2 * camera.scale - 3;
      context.save();
      context.translate(from.x, from.y);
      context.rotate(Math.atan2(to.y - from.y, to.x - from.x));
      context.stroke(new Path2D(`M${tip - HEAD_PIXELS} -4L${tip} 0L${tip - HEAD_PIXELS} 4`));
      context.setLineDash([3, 5]);
      context.stroke(new Path2D(`M0 0H${tip}`));
      context.restore();
    }
  }
}

// A quantity along a plan, between the vehicle's limits.

import { blank } from "./camera.js";
/** @import { TrajectoryPoint } from "./messages.js" */

// In pixels.
const TOP = 26;
const EDGE = 10;

/**
 * @param {HTMLCanvasElement} canvas
 * @param {object} plot
 * @param {"speed" | "curvature"} plot.field
 * @param {string} plot.title
 * @param {string} plot.unit
 * @param {string} plot.color
 * @param {number | undefined} plot.limit on its size, either way
 * @param {TrajectoryPoint[]} plot.points
 * @param {TrajectoryPoint | undefined} plot.here the point nearest to the vehicle
 */
export function drawPlot(canvas, { field, title, unit, color, limit, points, here }) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const context = blank(canvas, width, height);
  const values = points.map((point) => point[field] ?? 0);
  const peak = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const high = Math.max(peak, limit ?? 0, 0.01);
  const low = field === "curvature" || values.some((value) => value < 0) ? -high : 0;
  const length = points.at(-1)?.distance || 1;
  const xOf = (/** @type {TrajectoryPoint} */ point) =>
    EDGE + ((point.distance ?? 0) / length) * (width - 2 * EDGE);
  const yOf = (/** @type {number} */ value) =>
    TOP + ((high - value) / (high - low)) * (height - TOP - EDGE);

  const brief = (/** @type {number} */ value) => Number(value.toPrecision(3));
  Object.assign(context, { font: "11px system-ui, sans-serif", fillStyle: "#8fa2b7" });
  context.textAlign = "left";
  context.fillText(`${title}, ${unit}`, EDGE, 16);
  context.textAlign = "right";
  const bound = limit === undefined ? "no limit" : `limit ${brief(limit)}`;
  context.fillText(`peak ${peak.toFixed(2)}, ${bound}`, width - EDGE, 16);

  context.fillStyle = "#28384b";
  context.fillRect(EDGE, yOf(0), width - 2 * EDGE, 1);
  context.fillStyle = "#ff7b72";
  for (const line of limit === undefined ? [] : low < 0 ? [limit, -limit] : [limit]) {
    for (let x = EDGE; x < width - EDGE; x += 7) context.fillRect(x, yOf(line) - 1, 4, 1);
  }
  if (points.length === 0) return;

  const curve = new Path2D();
  points.forEach((point, i) => curve.lineTo(xOf(point), yOf(values[i])));
  Object.assign(context, { strokeStyle: color, fillStyle: `${color}28`, lineWidth: 1.5 });
  context.stroke(curve);
  curve.lineTo(width - EDGE, yOf(0));
  curve.lineTo(EDGE, yOf(0));
  context.fill(curve);
  if (!here) return;
  context.fillStyle = "#e3ebf4";
  context.beginPath();
  context.arc(xOf(here), yOf(here[field] ?? 0), 3.5, 0, 2 * Math.PI);
  context.fill();
}

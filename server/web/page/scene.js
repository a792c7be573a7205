// Draws the map and its vehicles.
//
// What is costly (the map, and all vehicles' plans, trails, detections and scans) goes on a
// backdrop that is redrawn a few times a second, and is shifted and scaled in between. Bodies,
// traffic and the selected vehicle are drawn over it in every frame.

import { Camera, blank } from "./camera.js";
import { vec } from "./messages.js";
import { SPEED_COLORS, polygonPath, trace } from "./shapes.js";
import { Site } from "./site.js";
import { WAITING, drawGrants, drawWaits } from "./traffic.js";
/** @import { Pose, Vec } from "./messages.js" */
/** @import { Vehicle } from "./vehicle.js" */

// The backdrop's least age before it is redrawn, and what each vehicle adds to that.
const BACKDROP_MS = 80;
const BACKDROP_MS_EACH = 3;
// Nothing is drawn once this long has passed since the last change.
const SETTLE_MS = 1500;
// With more vehicles than this, only the selected one is labelled.
const MOST_LABELS = 24;
// The least radius at which a body is drawn.
const LEAST_BODY_PIXELS = 4;

/** @type {Record<string, string>} */
const STATE_COLORS = {
  driving: "#4fe0b5", planning: "#ffd166", blocked: "#ff7b72", arrived: "#79b8ff",
  waiting: WAITING,
};
const GROUND = "#0d141c";
const DIM = "#8fa2b7";
const BRIGHT = "#e3ebf4";
const DETECTED = "#ff9d5c";

export class Scene {
  camera = new Camera();
  site = new Site();
  /** @type {Vehicle[]} */
  vehicles = [];
  /** @type {Vehicle | undefined} */
  selected;
  showsControlPoints = false;
  /** @type {{goal?: Pose, disc?: {center: Vec, radius: number}}} what is being dragged out */
  draft = {};

  #canvas;
  #backdrop = document.createElement("canvas");
  #backdropCamera = new Camera();
  #backdropAt = -Infinity;
  #changedAt = 0;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.#canvas = canvas;
    const measure = () => {
      Object.assign(this.camera, { width: canvas.clientWidth, height: canvas.clientHeight });
      this.changed();
    };
    measure();
    new ResizeObserver(measure).observe(canvas);
    const frame = () => {
      if (performance.now() - this.#changedAt < SETTLE_MS || this.#backdropAt < this.#changedAt) {
        this.#draw(performance.now());
      }
      requestAnimationFrame(frame);
    };
    requestAnimationFrame(frame);
  }

  /** Call this after changing anything that is shown. */
  changed() {
    this.#changedAt = performance.now();
  }

  fit() {
    const places = this.vehicles.flatMap((vehicle) => [vehicle.status.pose, vehicle.goal]);
    const seen = this.selected?.scans?.hits ?? [];
    this.camera.fit([...this.site.corners, ...seen, ...places.filter(Boolean).map(vec)]);
    this.changed();
  }

  /** @param {number} now */
  #draw(now) {
    const { camera } = this;
    const due = this.#backdropAt + BACKDROP_MS + BACKDROP_MS_EACH * this.vehicles.length;
    if (this.#backdropAt < this.#changedAt && now >= due) this.#drawBackdrop(now);

    const context = blank(this.#canvas, camera.width, camera.height);
    const old = this.#backdropCamera;
    const corner = camera.toScreen(old.toWorld({ x: 0, y: 0 }));
    const zoom = camera.scale / old.scale / devicePixelRatio;
    const { width, height } = this.#backdrop;
    context.drawImage(
      this.#backdrop, Math.round(corner.x), Math.round(corner.y), width * zoom, height * zoom);

    Object.assign(context, { lineCap: "round", lineJoin: "round" });
    drawGrants(context, camera, this.vehicles);
    if (this.selected) {
      this.#drawPlan(context, this.selected, 4);
      if (this.showsControlPoints) this.#drawControlPoints(context, this.selected);
      for (const via of this.selected.mission?.via ?? []) this.#drawGoal(context, via, DIM);
      if (this.selected.goal) this.#drawGoal(context, this.selected.goal, BRIGHT);
    }
    drawWaits(context, camera, this.vehicles, now);
    for (const vehicle of this.vehicles) this.#drawBody(context, vehicle, now);
    this.#drawDraft(context);
  }

  /** @param {number} now */
  #drawBackdrop(now) {
    const { camera } = this;
    this.#backdropAt = now;
    this.#backdropCamera = camera.copy();
    const context = blank(this.#backdrop, camera.width, camera.height);
    Object.assign(context, { lineCap: "round", lineJoin: "round" });
    this.site.draw(context, camera);
    if (this.selected) this.#drawCorridor(context, this.selected);
    // Lines of one pixel are drawn several times faster than wider ones.
    const thin = this.vehicles.length > MOST_LABELS;
    for (const vehicle of this.vehicles) {
      const chosen = vehicle === this.selected;
      context.globalAlpha = chosen ? 1 : 0.45;
      if (chosen || !thin) vehicle.scans?.draw(context, camera);
      vehicle.detections.draw(context, camera, `${DETECTED}55`, DETECTED);
      if (vehicle.trail.length > 1) {
        camera.apply(context, vehicle.trail[0]);
        context.strokeStyle = `${BRIGHT}70`;
        context.lineWidth = (chosen ? 2 : 1) / camera.scale;
        context.stroke(trace(new Path2D(), vehicle.trail, vehicle.trail[0]));
      }
      context.globalAlpha = 0.6;
      if (!chosen) this.#drawPlan(context, vehicle, thin ? 1 : 2);
      if (!chosen && !thin && vehicle.goal) this.#drawGoal(context, vehicle.goal, DIM);
    }
    context.globalAlpha = 1;
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Vehicle} vehicle
   */
  #drawCorridor(context, { mission }) {
    const waypoints = mission?.corridor?.waypoints ?? [];
    context.strokeStyle = "#1c3341";
    // Opaque, so that overlapping legs look alike, and under the obstacles that are already there.
    context.globalCompositeOperation = "lighten";
    for (let i = 0; i + 1 < waypoints.length; ++i) {
      this.camera.apply(context, vec(waypoints[i]));
      context.lineWidth = waypoints[i].width ?? 0;
      context.stroke(trace(new Path2D(), waypoints.slice(i, i + 2), vec(waypoints[i])));
    }
    context.globalCompositeOperation = "source-over";
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Vehicle} vehicle
   * @param {number} pixels
   */
  #drawPlan(context, { plan }, pixels) {
    if (!plan) return;
    this.camera.apply(context, plan.origin);
    context.lineWidth = pixels / this.camera.scale;
    plan.paths.forEach((path, band) => {
      context.strokeStyle = SPEED_COLORS[band];
      context.stroke(path);
    });
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Vehicle} vehicle
   */
  #drawControlPoints(context, { plan }) {
    if (!plan) return;
    const pixel = 1 / this.camera.scale;
    this.camera.apply(context, plan.origin);
    Object.assign(context, { strokeStyle: `${BRIGHT}90`, fillStyle: BRIGHT, lineWidth: pixel });
    for (const { controlPoints } of plan.trajectory.segments ?? []) {
      context.stroke(trace(new Path2D(), controlPoints, plan.origin));
      for (const { x, y } of controlPoints.map(vec)) {
        const [left, bottom] = [x - plan.origin.x - 2 * pixel, y - plan.origin.y - 2 * pixel];
        context.fillRect(left, bottom, 4 * pixel, 4 * pixel);
      }
    }
  }

  /**
   * Makes `context` draw in pixels round `pose`, with x along its heading.
   * @param {CanvasRenderingContext2D} context
   * @param {Pose} pose
   */
  #standAt(context, pose) {
    this.camera.apply(context, vec(pose));
    context.scale(1 / this.camera.scale, 1 / this.camera.scale);
    context.rotate(pose.heading ?? 0);
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Pose} goal
   * @param {string} color
   */
  #drawGoal(context, goal, color) {
    this.#standAt(context, goal);
    Object.assign(context, { strokeStyle: color, lineWidth: 2 });
    const arrow = goal.heading === undefined ? "" : "M8 0H26M20 5L26 0L20 -5";
    context.stroke(new Path2D(`M8 0A8 8 0 0 0 -8 0A8 8 0 0 0 8 0M-1 0H1${arrow}`));
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Vehicle} vehicle
   * @param {number} now
   */
  #drawBody(context, vehicle, now) {
    const pose = vehicle.poseAt(now);
    if (!pose) return;
    const { scale } = this.camera;
    const { outline, radius = 0 } = vehicle.profile;
    const chosen = vehicle === this.selected;
    const reach = Math.max(radius * scale, LEAST_BODY_PIXELS);
    const body = new Path2D();
    if (outline) body.addPath(polygonPath(outline, vec({})), new DOMMatrix().scale(scale));
    body.moveTo(reach, 0);
    body.arc(0, 0, reach, 0, 2 * Math.PI);

    this.#standAt(context, pose);
    Object.assign(context, { strokeStyle: BRIGHT, lineWidth: 4 });
    if (chosen) context.stroke(body);
    context.fillStyle = STATE_COLORS[vehicle.state] ?? DIM;
    context.fill(body);
    context.fillStyle = GROUND;
    context.beginPath();
    for (const [x, y] of [[0.8, 0], [-0.5, 0.5], [-0.2, 0], [-0.5, -0.5]]) {
      context.lineTo(x * reach, y * reach);
    }
    context.fill();

    if (!chosen && this.vehicles.length > MOST_LABELS) return;
    const at = this.camera.toScreen(pose);
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    Object.assign(context, { font: "12px system-ui, sans-serif", textAlign: "center" });
    Object.assign(context, { strokeStyle: GROUND, fillStyle: chosen ? BRIGHT : DIM });
    const heights = (outline?.points ?? []).map(vec).map(
      ({ x, y }) => (x * Math.sin(pose.heading) + y * Math.cos(pose.heading)) * scale);
    const top = at.y - Math.max(reach, ...heights) - 9;
    context.strokeText(vehicle.id, at.x, top, 160);
    context.fillText(vehicle.id, at.x, top, 160);
  }

  /** @param {CanvasRenderingContext2D} context */
  #drawDraft(context) {
    const { goal, disc } = this.draft;
    if (goal) this.#drawGoal(context, goal, STATE_COLORS.driving);
    if (!disc) return;
    this.camera.apply(context, disc.center);
    context.fillStyle = `${DIM}a0`;
    context.beginPath();
    context.arc(0, 0, disc.radius, 0, 2 * Math.PI);
    context.fill();
  }
}

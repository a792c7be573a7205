// What the page knows of one vehicle.

import { distance, vec, words } from "./messages.js";
import { Shapes, planPaths } from "./shapes.js";
/** @import { Mission, News, Profile, Status, Trajectory, Vec } from "./messages.js" */

/** Between two reports of one vehicle. */
export const REPORT_SECONDS = 0.1;
const TRAIL_POINTS = 400;
// In metres.
const TRAIL_STEP = 0.1;

export class Vehicle {
  mapId = "";
  /** @type {Profile} */
  profile = {};
  /** @type {Status} */
  status = { state: "DRIVE_STATE_IDLE" };
  /** @type {Mission | undefined} */
  mission;
  /** @type {{trajectory: Trajectory} & ReturnType<typeof planPaths> | undefined} */
  plan;
  detections = new Shapes([]);
  /** @type {import("./scans.js").Scans | undefined} */
  scans;
  /** @type {Vec[]} */
  trail = [];
  /** @type {ReturnType<Vehicle["poseAt"]>} */
  #before;
  #reportedAt = 0;

  /** @param {string} id */
  constructor(id) {
    this.id = id;
  }

  /**
   * @param {News} news
   * @param {number} now in milliseconds
   */
  update({ vehicle, status, mission, trajectory }, now) {
    this.#before = this.poseAt(now);
    this.#reportedAt = now;
    if (this.mapId !== (vehicle.mapId ?? "")) this.trail = [];
    this.mapId = vehicle.mapId ?? "";
    this.profile = vehicle.profile ?? {};
    this.status = status;
    if (mission || !status.missionId) this.mission = mission;
    if (!status.planId) this.plan = undefined;
    if (trajectory) this.plan = { trajectory, ...planPaths(trajectory, this.topSpeed) };

    const last = this.trail.at(-1);
    if (status.pose && (!last || distance(last, vec(status.pose)) >= TRAIL_STEP)) {
      if (this.trail.push(vec(status.pose)) > TRAIL_POINTS) this.trail.shift();
    }
  }

  get topSpeed() {
    return this.profile.maxSpeed ?? 1;
  }

  /** Of its body, in metres. */
  get width() {
    const sides = (this.profile.outline?.points ?? []).map(({ y = 0 }) => Math.abs(y));
    return 2 * Math.max(this.profile.radius ?? 0, ...sides);
  }

  /** "offline", "waiting", or its DriveState in words. */
  get state() {
    const { connected, state, waitingFor } = this.status;
    if (!connected) return "offline";
    return waitingFor && state === "DRIVE_STATE_DRIVING" ? "waiting" : words(state);
  }

  /** Where it is to stop, if anywhere. */
  get goal() {
    return this.mission?.goal ?? this.mission?.corridor?.waypoints.at(-1);
  }

  /**
   * Glides from one report to the next. Undefined until it has reported a pose.
   * @param {number} now in milliseconds
   * @returns {(Vec & {heading: number}) | undefined}
   */
  poseAt(now) {
    if (!this.status.pose) return undefined;
    const to = { ...vec(this.status.pose), heading: this.status.pose.heading ?? 0 };
    const from = this.#before ?? to;
    const left = Math.min(Math.max(1 - (now - this.#reportedAt) / (1000 * REPORT_SECONDS), 0), 1);
    const turn = from.heading - to.heading;
    return {
      x: to.x + left * (from.x - to.x),
      y: to.y + left * (from.y - to.y),
      heading: to.heading + left * Math.atan2(Math.sin(turn), Math.cos(turn)),
    };
  }
}

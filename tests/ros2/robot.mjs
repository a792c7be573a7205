// A ROS 2 robot on Fast DDS. Foxglove's serializer makes every message that it sends, and must
// give back the very bytes of every one that it receives.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import { join } from "node:path";
import { createInterface } from "node:readline";

const require = createRequire(new URL("../../scripts/tools/", import.meta.url));
const { MessageReader, MessageWriter } = require("@foxglove/rosmsg2-serialization");
const { ros2jazzy } = require("@foxglove/rosmsg-msgs-common");

const STEP = 0.02;
const BEAMS = 360;
const RANGE = 6;
// The odometry's frame in the map's, and the scanner on the base: turned left, and upside down.
const ODOM = { x: -1, y: 0.5, heading: 0.4 };
const LASER = { x: 0.1, heading: 0.5 };

/** @type {(type: string) => object[]} */
const definitions = (type) => [ros2jazzy[type], ...Object.values(ros2jazzy)];
/** @type {(type: string) => string} */
const ddsName = (type) => `${type.replace("/", "::msg::dds_::")}_`;
/** @type {(heading: number) => object} */
export const yaw = (angle) => ({ x: 0, y: 0, z: Math.sin(angle / 2), w: Math.cos(angle / 2) });

export class Robot {
  /** In the map's frame. */
  pose = { x: 1, y: 2, heading: 0 };
  /** What the map does not show. */
  post = { x: 3, y: 2.1, radius: 0.3 };
  /** Between its centre and the post's edge. */
  leastGap = Infinity;
  /** @type {Set<string>} the topics that it leaves out, and "localiser" for map to odom */
  silent = new Set();
  /** @type {Record<string, any[]>} by topic */
  received = { cmd_vel: [], plan: [] };
  twist = { linear: { x: 0 }, angular: { z: 0 } };
  time = 0;

  #relay;
  #timer;
  #ticks = 0;
  #writers = new Map();

  /**
   * It never stops by itself: the last command holds.
   * @param {string} binFolder
   * @param {{domain: number, space?: string, simulated?: boolean, stamped?: boolean}} settings
   */
  constructor(binFolder, settings) {
    this.settings = { space: "", ...settings };
    this.time = settings.simulated ? 100 : Date.now() / 1000;
    this.#relay = spawn(join(binFolder, "dds_relay"), [String(settings.domain)],
      { stdio: ["pipe", "pipe", "inherit"] });
    const command = `geometry_msgs/Twist${settings.stamped ? "Stamped" : ""}`;
    const types = { cmd_vel: command, plan: "nav_msgs/Path" };
    for (const [topic, type] of Object.entries(types)) {
      this.#relay.stdin.write(`read ${this.#ddsTopic(topic)} ${ddsName(type)}\n`);
    }
    createInterface(this.#relay.stdout).on("line", (line) => {
      const [name, hex] = line.split(" ");
      const topic = name.split("/").at(-1);
      const reader = new MessageReader(definitions(types[topic]));
      const message = reader.readMessage(Buffer.from(hex, "hex"));
      const again = this.#serialize(types[topic], message);
      // DDS pads a message to four bytes, and says so in the header's options.
      assert.equal(hex.slice(0, 4) + hex.slice(8, again.length),
        again.slice(0, 4) + again.slice(8));
      assert.match(hex.slice(again.length), /^(00){0,3}$/);
      this.received[topic].push(message);
      if (topic === "cmd_vel") this.twist = message.twist ?? message;
    });
    const half = LASER.heading / 2;
    const flipped = { x: Math.cos(half), y: Math.sin(half), z: 0, w: 0 };
    this.send("tf_static", "tf2_msgs/TFMessage", "latched",
      { transforms: [this.#link("base_link", "laser", { x: LASER.x, y: 0 }, flipped)] });
    this.#timer = setInterval(() => this.#tick(), 1000 * STEP);
  }

  get isMoving() {
    return this.twist.linear.x !== 0 || this.twist.angular.z !== 0;
  }

  close() {
    clearInterval(this.#timer);
    this.#relay.stdin.end();
  }

  /** @param {string} frame */
  header(frame, time = this.time) {
    const stamp = { sec: Math.floor(time), nsec: Math.floor((time % 1) * 1e9) };
    return { stamp, frame_id: frame };
  }

  /**
   * @param {string} topic
   * @param {string} type
   * @param {string} delivery
   * @param {object} message
   */
  send(topic, type, delivery, message) {
    if (this.silent.has(topic)) return;
    const hex = this.#serialize(type, message);
    this.#relay.stdin.write(`write ${this.#ddsTopic(topic)} ${ddsName(type)} ${delivery} ${hex}\n`);
  }

  /** A room of 8 by 4 m, whose top row is unknown. It is larger than a datagram. */
  sendMap() {
    const [width, height] = [400, 200];
    const data = new Int8Array(width * height).fill(100, 0, width).fill(-1, -width);
    const origin = { position: { x: 0, y: 0, z: 0 }, orientation: yaw(0) };
    this.send("map", "nav_msgs/OccupancyGrid", "latched",
      { header: this.header("map"), info: { resolution: 0.02, width, height, origin }, data });
  }

  /**
   * @param {string} frame
   * @param {{x: number, y: number, heading: number}} goal
   */
  sendGoal(frame, { x, y, heading }) {
    const pose = { position: { x, y, z: 0 }, orientation: yaw(heading) };
    this.send("goal_pose", "geometry_msgs/PoseStamped", "reliable",
      { header: this.header(frame), pose });
  }

  /** @param {string} topic */
  #ddsTopic(topic) {
    return topic === "clock" ? "rt/clock" : `rt${this.settings.space}/${topic}`;
  }

  /** @type {(type: string, message: object) => string} */
  #serialize(type, message) {
    if (!this.#writers.has(type)) this.#writers.set(type, new MessageWriter(definitions(type)));
    return Buffer.from(this.#writers.get(type).writeMessage(message)).toString("hex");
  }

  /** @type {(parent: string, child: string, at: object, turn: object, time?: number) => object} */
  #link(parent, child, { x, y }, rotation, time = this.time) {
    const transform = { translation: { x, y, z: 0 }, rotation };
    return { header: this.header(parent, time), child_frame_id: child, transform };
  }

  #tick() {
    const { pose, post, twist } = this;
    const step = this.settings.simulated ? STEP : Date.now() / 1000 - this.time;
    this.time += step;
    pose.heading += twist.angular.z * step;
    pose.x += twist.linear.x * step * Math.cos(pose.heading);
    pose.y += twist.linear.x * step * Math.sin(pose.heading);
    const gap = Math.hypot(pose.x - post.x, pose.y - post.y) - post.radius;
    this.leastGap = Math.min(this.leastGap, gap);

    if (this.settings.simulated) {
      this.send("clock", "rosgraph_msgs/Clock", "best-effort", { clock: this.header("").stamp });
    }
    const [dx, dy] = [pose.x - ODOM.x, pose.y - ODOM.y];
    const [cos, sin] = [Math.cos(ODOM.heading), Math.sin(ODOM.heading)];
    const inOdom = { x: cos * dx + sin * dy, y: cos * dy - sin * dx };
    const transforms = [this.#link("odom", "base_link", inOdom, yaw(pose.heading - ODOM.heading))];
    this.send("odom", "nav_msgs/Odometry", "reliable",
      { header: this.header("odom"), child_frame_id: "base_link", twist: { twist } });
    if (++this.#ticks % 5 === 0) {
      // As AMCL does, it is stamped ahead.
      const correction = this.#link("map", "odom", ODOM, yaw(ODOM.heading), this.time + 0.3);
      if (!this.silent.has("localiser")) transforms.push(correction);
      this.send("scan", "sensor_msgs/LaserScan", "best-effort", this.#scan());
    }
    this.send("tf", "tf2_msgs/TFMessage", "reliable", { transforms });
  }

  #scan() {
    const { pose, post } = this;
    const dx = post.x - pose.x - LASER.x * Math.cos(pose.heading);
    const dy = post.y - pose.y - LASER.x * Math.sin(pose.heading);
    const increment = (2 * Math.PI) / BEAMS;
    const ranges = Float32Array.from({ length: BEAMS }, (_, beam) => {
      const angle = pose.heading + LASER.heading - (beam * increment - Math.PI);
      const along = dx * Math.cos(angle) + dy * Math.sin(angle);
      const range = along - Math.sqrt(post.radius ** 2 - (dx ** 2 + dy ** 2 - along ** 2));
      return range > 0 && range < RANGE ? range : Infinity;
    });
    return {
      header: this.header("laser"), angle_min: -Math.PI, angle_max: Math.PI - increment,
      angle_increment: increment, range_min: 0.05, range_max: RANGE, ranges, intensities: [],
    };
  }
}

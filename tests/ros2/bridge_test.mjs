// fairway-ros2, on Cyclone DDS, against a robot on Fast DDS: node bridge_test.mjs BIN_FOLDER

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { test } from "node:test";

import { Stage, eventually } from "../end_to_end/browser.mjs";
import { Robot } from "./robot.mjs";

const BIN = process.argv[2];
const ON_LOOPBACK = `<General><Interfaces><NetworkInterface address="127.0.0.1"/></Interfaces>
  <AllowMulticast>false</AllowMulticast></General>
  <Discovery><ParticipantIndex>auto</ParticipantIndex>
  <Peers><Peer address="127.0.0.1"/></Peers></Discovery>`;
// Other runs of this test on the machine are unlikely to share it.
const domain = 1 + (process.pid % 90);

/**
 * @typedef {object} Context
 * @property {Stage} stage
 * @property {Robot} robot
 * @property {import("node:child_process").ChildProcess} bridge
 * @property {(pattern: RegExp) => Promise<void>} says waits for that among its further lines
 * @property {(frame: string, goal: object) => Promise<void>} send until the bridge has the goal
 */

/**
 * @param {string} name
 * @param {object} settings of the robot
 * @param {string[]} flags of the bridge
 * @param {(context: Context) => Promise<void>} body
 */
function scenario(name, settings, flags, body) {
  test(name, async () => {
    const stage = new Stage(BIN);
    await stage.start();
    const robot = new Robot(BIN, { domain, ...settings });
    const bridge = spawn(join(BIN, "fairway-ros2"),
      [`--server=${stage.address}`, "--radius=0.2", "--safety-margin=0.1", ...flags],
      { env: { CYCLONEDDS_URI: ON_LOOPBACK, ROS_DOMAIN_ID: domain } });
    let log = "";
    bridge.stderr.on("data", (text) => (log += text));
    const says = async (pattern) => {
      await eventually(() => log, (text) => pattern.test(text));
      log = log.slice(log.search(pattern) + 1);
    };
    // What is written before the two have found each other is lost.
    const send = async (frame, goal) => {
      const repeat = setInterval(() => robot.sendGoal(frame, goal), 300);
      await says(/a goal at/).finally(() => clearInterval(repeat));
    };
    try {
      await body({ stage, robot, bridge, says, send });
    } finally {
      bridge.kill("SIGKILL");
      robot.close();
      stage.close();
    }
  });
}

scenario("a goal from RViz drives it round what only its scans show", {}, [], async (context) => {
  const { stage, robot, says, send } = context;
  robot.silent = new Set(["localiser", "odom", "scan"]);
  await says(/waiting for \/map \(nav_msgs\/OccupancyGrid\): nothing publishes it/);
  robot.sendMap();
  await says(/waiting for the transform from "map" to "base_link": nothing gives "odom" a parent/);
  robot.silent.delete("localiser");
  await says(/waiting for \/odom/);
  robot.silent.delete("odom");
  await says(/waiting for \/scan/);
  robot.silent.delete("scan");
  await says(/idle: waiting for a goal on \/goal_pose/);
  assert.deepEqual(robot.received.cmd_vel, []);
  const map = JSON.parse(stage.fairway("map", "get", "robot-map", "--json"));
  const cells = Buffer.from(map.grid.cells, "base64");
  assert.deepEqual([cells.length, cells[0], cells[400], cells.at(-1)], [80_000, 100, 0, 255]);

  await send("map", { x: 5, y: 2, heading: 1 });
  await says(/arrived/);
  assert.ok(Math.hypot(robot.pose.x - 5, robot.pose.y - 2) < 0.11, JSON.stringify(robot.pose));
  assert.ok(Math.abs(robot.pose.heading - 1) < 0.11);
  assert.ok(robot.leastGap > 0.2 && robot.leastGap < 1, `${robot.leastGap}`);
  assert.equal(robot.isMoving, false);
  const { header, poses } = robot.received.plan.findLast((plan) => plan.poses.length > 0);
  assert.equal(header.frame_id, "map");
  assert.ok(Math.hypot(poses.at(-1).pose.position.x - 5, poses.at(-1).pose.position.y - 2) < 0.11);
});

const SIMULATED = { space: "/fleet/r2", simulated: true, stamped: true };
const FLAGS = [
  "--namespace=fleet/r2", "--use-sim-time", "--stamped", "--no-map", "--max-speed=0.2",
];

scenario("it sends zero for each kind of fault, and resumes", SIMULATED, FLAGS, async (context) => {
  const { stage, robot, bridge, says, send } = context;
  const moves = (wanted) => eventually(() => robot.isMoving, (moving) => moving === wanted);
  await says(/idle: waiting for a goal on \/fleet\/r2\/goal_pose/);
  await send("base_link", { x: -40, y: 0, heading: 0 });
  await moves(true);
  const { goal } = JSON.parse(stage.fairway("vehicle", "get", "fleet/r2", "--json")).mission;
  assert.ok(Math.hypot(goal.x + 39, goal.y - 2) < 0.2, JSON.stringify(goal));
  const { header } = robot.received.cmd_vel.at(-1);
  assert.ok(header.frame_id === "base_link" && Math.abs(header.stamp.sec - robot.time) < 10);

  for (const [fault, words] of [["scan", /scan: the last is over 1 s old/],
    ["localiser", /"map" to "odom": the last is over 0.5 s old/], ["clock", /waiting for/]]) {
    robot.silent.add(fault);
    await says(words);
    await moves(false);
    robot.silent.delete(fault);
    await moves(true);
  }
  await stage.stop();
  await says(/waiting for the server/);
  await moves(false);
  await stage.start();
  await moves(true);

  robot.time = 5; // the simulation starts again
  await eventually(() => robot.received.cmd_vel.at(-1),
    (last) => last.header.stamp.sec < 100 && robot.isMoving);
  bridge.kill("SIGTERM");
  assert.deepEqual(await once(bridge, "exit"), [0, null]);
  await moves(false);
});

scenario("it names a wrong clock and a goal's unknown frame", { simulated: true }, ["--no-map"],
  async ({ robot, says }) => {
    await says(/another clock; see --use-sim-time/);
    const repeat = setInterval(() => robot.sendGoal("dock", { x: 0, y: 0, heading: 0 }), 300);
    await says(/the goal is dropped.*"dock"/).finally(() => clearInterval(repeat));
  });

scenario("it names the wrong type of command", { stamped: true }, ["--no-map"],
  ({ says }) => says(/waiting for a subscriber to \/cmd_vel as Twist; for TwistStamped/));

// Our orders, sent over Mosquitto to the virtual AGV of vda-5050-lib:
//
//   node vda5050_test.mjs BIN_FOLDER

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { after, before, test } from "node:test";

import { Stage, freePort } from "./browser.mjs";

const { AgvController, MasterController, VirtualAgvAdapter } =
  createRequire(new URL("../../scripts/tools/", import.meta.url))("vda-5050-lib");

const SITE = {
  obstacles: [{ circle: { center: { x: 5, y: 0 }, radius: 1 } }],
  zones: [{
    speed_limit: 0.5,
    area: { points: [{ x: 8, y: -9 }, { x: 9, y: -9 }, { x: 9, y: 9 }, { x: 8, y: 9 }] },
  }],
};

const stage = new Stage(process.argv[2]);
let broker;
let options;

before(async () => {
  await stage.start();
  stage.fairway("map", "put", "site", stage.write("site.json", JSON.stringify(SITE)));
  const port = await freePort();
  const settings = `listener ${port} 127.0.0.1\nallow_anonymous true\nlog_dest stderr\n`;
  broker = spawn("/usr/sbin/mosquitto", ["-c", stage.write("mosquitto.conf", settings)]);
  let log = "";
  while (!log.includes("running")) log += await once(broker.stderr, "data");
  broker.stderr.resume();
  const transport = { brokerUrl: `mqtt://127.0.0.1:${port}` };
  options = { interfaceName: "uagv", vdaVersion: "2.0.0", transport };
});

after(() => {
  broker?.kill();
  stage.close();
});

/**
 * Plans from the origin, heading 2.5 rad, and has an AGV that stands there drive the order.
 * @param {string} serialNumber
 * @param {string[]} flags
 */
async function drive(serialNumber, ...flags) {
  const order = JSON.parse(stage.fairway("plan", "--map-id=site", "--from=0,0,2.5", "--max-speed=2",
    "--vda5050=-", "--vda5050-version=2.0", `--vda5050-agv=acme/${serialNumber}`, ...flags));
  const id = { manufacturer: "acme", serialNumber };
  const initialPosition = { mapId: "site", x: 0, y: 0, theta: 2.5, lastNodeId: "" };
  const agv = new AgvController(id, options, { agvAdapterType: VirtualAgvAdapter },
    { initialPosition, timeLapse: 20, tickRate: 200, agvNormalDeviationThetaTolerance: 0.01 });
  const master = new MasterController(options, {});
  await agv.start();
  await master.start();
  try {
    const { error, state } = await new Promise((resolve, reject) => {
      master.assignOrder(id, order, {
        onOrderProcessed: (fault, _, __, { state }) => resolve({ error: fault, state }),
      }).catch(reject);
    });
    assert.equal(error, undefined);
    assert.equal(state.lastNodeId, order.nodes.at(-1).nodeId);
    return { order, position: state.agvPosition };
  } finally {
    await master.stop();
    await agv.stop();
  }
}

test("an order that starts with a turn on the spot is accepted and finished", async () => {
  const { order, position } = await drive("1", "--radius=0.3", "--to=12,0,1");
  assert.ok(Math.hypot(position.x - 12, position.y, position.theta - 1) < 1e-6);
  const limits = order.edges.map((edge) => edge.maxSpeed);
  assert.deepEqual(limits.filter((limit, i) => limit !== limits[i - 1]), [2, 0.5, 2]);
});

test("so is one that only turns, and one that reverses", async () => {
  assert.equal((await drive("2", "--to=0,0,-1")).position.theta, -1);
  const { order } = await drive("3", "--max-curvature=1", "--can-reverse", "--to=0.8,-0.6,2.5");
  assert.ok(order.edges.some((edge) => edge.orientation === Math.PI));
});

test("an AGV that drives straight between the nodes keeps the margin", async () => {
  const { order } = await drive("4", "--radius=0.3", "--safety-margin=0.1", "--to=7,0",
    "--preferred-clearance=0", "--vda5050-chords=0.02");
  const places = order.nodes.map((node) => node.nodePosition);
  const gaps = places.slice(1).flatMap((to, i) => Array.from({ length: 51 }, (_, step) => {
    const [from, share] = [places[i], step / 50];
    return Math.hypot(from.x + share * (to.x - from.x) - 5, from.y + share * (to.y - from.y)) - 1.3;
  }));
  assert.ok(Math.min(...gaps) >= 0.1 && Math.min(...gaps) < 0.15, `${Math.min(...gaps)}`);
});

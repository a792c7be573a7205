// The live view: follows the server, and turns the user's actions into calls.

import { Refusal, call, listMaps, setToken, watch } from "./api.js";
import * as panel from "./panel.js";
import { Scans } from "./scans.js";
import { Scene } from "./scene.js";
import { SPEED_COLORS, Shapes } from "./shapes.js";
import { Site } from "./site.js";
import { attachTools } from "./tools.js";
import { REPORT_SECONDS, Vehicle } from "./vehicle.js";
/** @import { MapSummary, Mission, News } from "./messages.js" */

const RETRY_MS = 1000;
const MAP_POLL_MS = 1000;
const PANEL_MS = 200;
// Detections and scans are many, so they have a slower stream of their own.
const DETECTION_SECONDS = 0.5;

const { element } = panel;
const scene = new Scene(element("scene", HTMLCanvasElement));
const method = element("method", HTMLSelectElement);
const byName = new Intl.Collator(undefined, { numeric: true }).compare;

/** @type {Map<string, Vehicle>} */
const vehicles = new Map();
/** @type {MapSummary[]} */
let maps = [];
/** @type {string | undefined} the user's choice; until then, the map of the first vehicle */
let chosenMap;
/** @type {string | undefined} the mission whose method the menu was last set to */
let shownMission;
/** @type {string | undefined} the map that the view was last fitted to, with a vehicle on it */
let fittedMap;
/** @type {string | undefined} kept by id, so that no other vehicle gets a click meant for it */
let selectedId;

const sleep = (/** @type {number} */ ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** The empty plane is listed while a vehicle is on it, or there is nothing else. */
function mapIds() {
  const ids = maps.map((map) => map.id);
  const onPlane = [...vehicles.values()].some((vehicle) => !vehicle.mapId);
  return onPlane || ids.length === 0 ? [...ids, ""] : ids;
}

function shownMapId() {
  const ids = mapIds();
  const used = [...vehicles.values()].map((vehicle) => vehicle.mapId);
  const kept = scene.vehicles.length > 0 ? scene.site.id : undefined;
  return [chosenMap, kept, ...used].find((id) => id !== undefined && ids.includes(id)) ?? ids[0];
}

/** Puts the vehicles of the shown map into the scene. */
function gather() {
  const here = [...vehicles.values()].filter((vehicle) => vehicle.mapId === scene.site.id);
  const shown = new Set(scene.vehicles);
  if (here.length !== shown.size || !here.every((vehicle) => shown.has(vehicle))) {
    scene.vehicles = here.sort((a, b) => byName(a.id, b.id));
  }
  if (selectedId === undefined || here.length === 0) selectedId = scene.vehicles[0]?.id;
  scene.selected = here.find((vehicle) => vehicle.id === selectedId);
  if (fittedMap !== scene.site.id && here.some((vehicle) => vehicle.status.pose)) {
    fittedMap = scene.site.id;
    scene.fit();
  }
  scene.changed();
}

async function refreshMap() {
  maps = await listMaps();
  const id = shownMapId();
  const revision = maps.find((map) => map.id === id)?.revision ?? "";
  if (id === scene.site.id && revision === scene.site.revision) return;
  const stored = id ? await call("GetMap", { mapId: id }) : {};
  if (id !== shownMapId()) return; // the user has chosen another meanwhile
  const another = id !== scene.site.id;
  scene.site = new Site(stored.map, stored.revision);
  if (another) selectedId = undefined;
  gather();
  if (another) scene.fit();
}

/** @param {News[]} batch */
function takeReports(batch) {
  const now = performance.now();
  for (const news of batch) {
    const { id } = news.vehicle;
    const vehicle = vehicles.get(id) ?? new Vehicle(id);
    if (news.deleted) {
      vehicles.delete(id);
    } else {
      vehicles.set(id, vehicle);
      vehicle.update(news, now);
    }
  }
  if (batch.length > 0) gather();
}

/**
 * Kept apart, since either stream may name a vehicle first.
 * @type {Map<string, {detections?: Shapes, scans?: Scans}>}
 */
const sensed = new Map();

/** @param {News[]} batch */
function takeSensed(batch) {
  for (const { vehicle, obstacles, perception, deleted } of batch) {
    const latest = sensed.get(vehicle.id) ?? {};
    if (obstacles) latest.detections = new Shapes(obstacles.obstacles ?? []);
    if (perception) {
      latest.scans = Object.keys(perception).length > 0 ? new Scans(perception) : undefined;
    }
    sensed.set(vehicle.id, latest);
    if (deleted) sensed.delete(vehicle.id);
  }
  for (const vehicle of vehicles.values()) {
    const { detections = vehicle.detections, scans } = sensed.get(vehicle.id) ?? {};
    if (detections === vehicle.detections && scans === vehicle.scans) continue;
    Object.assign(vehicle, { detections, scans });
    scene.changed();
  }
}

/**
 * Follows the server until anything fails.
 * @param {AbortSignal} signal
 */
async function follow(signal) {
  /** @type {(value: unknown) => void} */
  let opened = () => {};
  const open = new Promise((resolve) => (opened = resolve));
  let first = true;
  const reports = watch({ interval: REPORT_SECONDS }, signal, (batch) => {
    if (first) [vehicles, sensed].forEach((known) => known.clear());
    takeReports(batch);
    if (first) gather();
    first = false;
    opened(undefined);
    panel.showChip("connection", "live");
    panel.showNotice(vehicles.size > 0 || maps.length > 0 ? undefined : {
      title: "No vehicles yet",
      text: "Vehicles appear here as soon as they are put on this server. To see one drive, run:",
      command: "fairway sim --real-time --loop",
    });
  });
  const pollMaps = async () => {
    for (; !signal.aborted; await sleep(MAP_POLL_MS)) {
      // Vehicles go on driving while the store is down, so the view of them goes on too.
      await refreshMap().catch((error) => {
        if (!(error instanceof Refusal)) throw error;
      });
    }
  };
  const request = { interval: DETECTION_SECONDS, includeObstacles: true, includePerception: true };
  await Promise.all([
    reports,
    open.then(pollMaps),
    open.then(() => watch(request, signal, takeSensed)),
  ]);
}

/** @param {unknown} error */
function showDisconnection(error) {
  panel.showChip("connection", "disconnected");
  if (error instanceof Refusal && [401, 403].includes(error.status)) {
    const text = `The server says: ${error.message}. Enter an operator's or a read-only token.`;
    panel.showNotice({ title: "Sign in", text, signIn: true });
  } else {
    const cause = error instanceof Refusal ? `The server says: ${error.message}.`
      : "Check that fairway-server is running, with its --http port at this address.";
    const text = `${cause} What you see is out of date. This page keeps trying.`;
    panel.showNotice({ title: "Not connected", text });
  }
}

/**
 * Makes a change, and shows why if it is refused.
 * @param {string} name
 * @param {object} request
 */
async function change(name, request) {
  try {
    await call(name, request);
    if (name.endsWith("Obstacles")) await refreshMap();
  } catch (error) {
    panel.showToast(error instanceof Refusal ? error.message : "The server does not answer.");
    shownMission = undefined;
  }
}

/** @param {Mission | undefined} mission */
function setMission(mission) {
  if (scene.vehicles.length === 0) return panel.showToast("There is no vehicle on this map.");
  if (!scene.selected) return panel.showToast("Select a vehicle first.");
  change("SetMission", { vehicleId: scene.selected.id, mission });
}

function showPanel() {
  panel.showMaps(mapIds(), shownMapId());
  panel.showScale(scene.camera);
  panel.showVehicles(scene.vehicles, scene.selected);
  panel.showDetails(scene.selected);
  const { mission, status } = scene.selected ?? {};
  if (mission && status?.missionId !== shownMission) {
    shownMission = status?.missionId;
    method.value = mission.method ?? method.options[0].value;
  }
}

/** @param {string} id */
function select(id) {
  selectedId = id;
  gather();
  showPanel();
}

attachTools(scene, {
  select,
  setGoal: (goal) => setMission({ goal, method: method.value }),
  addDisc(circle) {
    if (!scene.site.id) return panel.showToast("Obstacles are dropped on a map, and this is none.");
    const id = `dropped-${Date.now().toString(36).slice(-4)}`;
    change("AddObstacles", { id: scene.site.id, obstacles: [{ id, circle }] });
  },
  removeAt(point, reach) {
    const obstacle = scene.site.shapes.pick(point, reach);
    if (obstacle) return change("RemoveObstacles", { id: scene.site.id, obstacles: [obstacle] });
    panel.showToast("The map has no obstacle there. Grid cells and detections cannot be removed.");
  },
});
element("vehicles").addEventListener("click", ({ target }) => {
  const row = target instanceof Element && target.closest("button");
  if (row) select(row.value);
});
element("map").addEventListener("change", () => {
  chosenMap = element("map", HTMLSelectElement).value;
  refreshMap().catch(() => {}); // the next poll tries again
});
method.addEventListener("change", () => {
  if (scene.selected?.mission) setMission({ ...scene.selected.mission, method: method.value });
});
element("cancel").addEventListener("click", () => setMission(undefined));
element("forget").addEventListener("click", () => {
  if (scene.selected) change("ForgetScans", { vehicleId: scene.selected.id });
});
element("fit").addEventListener("click", () => scene.fit());
element("control-points").addEventListener("change", () => {
  scene.showsControlPoints = element("control-points", HTMLInputElement).checked;
  scene.changed();
});
element("sign-in").addEventListener("submit", (event) => {
  event.preventDefault();
  setToken(element("token", HTMLInputElement).value);
  element("sign-in", HTMLFormElement).reset();
});
element("speeds").style.background = `linear-gradient(to right, ${SPEED_COLORS.join()})`;
setInterval(showPanel, PANEL_MS);

for (;; await sleep(RETRY_MS)) {
  const connection = new AbortController();
  await follow(connection.signal).catch(showDisconnection);
  connection.abort();
}

// Everything on the page that is not the scene. Users' text only ever becomes `textContent`.

import { distance, vec, words } from "./messages.js";
import { drawPlot } from "./plot.js";
/** @import { Vehicle } from "./vehicle.js" */

const TOAST_MS = 6000;
// The certificate does not look further than this many metres.
const FARTHEST = 1000;

/**
 * @template {HTMLElement} [T=HTMLElement]
 * @param {string} id
 * @param {new () => T} [type]
 * @returns {T}
 */
export function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof (type ?? HTMLElement))) throw new Error(`the page has no #${id}`);
  return /** @type {T} */ (found);
}

/**
 * @param {Element} target
 * @param {string} text
 */
function write(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/**
 * @param {string} id
 * @param {string} state
 */
export function showChip(id, state) {
  write(element(id), state);
  element(id).dataset.state = state;
}

let toastTimer = 0;

/** @param {string} text */
export function showToast(text) {
  Object.assign(element("toast"), { textContent: text, hidden: false });
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (element("toast").hidden = true), TOAST_MS);
}

/** @param {{title: string, text: string, command?: string, signIn?: boolean}} [notice] */
export function showNotice(notice) {
  element("notice").hidden = !notice;
  write(element("notice-title"), notice?.title ?? "");
  write(element("notice-text"), notice?.text ?? "");
  write(element("notice-command"), notice?.command ?? "");
  element("sign-in").hidden = !notice?.signIn;
}

/**
 * @param {string[]} ids the empty one is the empty plane
 * @param {string} chosen
 */
export function showMaps(ids, chosen) {
  const select = element("map", HTMLSelectElement);
  if (ids.length !== select.length || ids.some((id, i) => id !== select.options[i].value)) {
    select.replaceChildren(...ids.map((id) => new Option(id || "(empty plane)", id)));
  }
  if (select.value !== chosen) select.value = chosen;
}

/** @param {import("./camera.js").Camera} camera */
export function showScale(camera) {
  const length = Number(camera.roundLength().toPrecision(1));
  element("scale-bar").style.width = `${length * camera.scale}px`;
  write(element("scale"), length >= 1000 ? `${length / 1000} km` : `${length} m`);
}

/**
 * @param {Vehicle[]} vehicles
 * @param {Vehicle | undefined} selected
 */
export function showVehicles(vehicles, selected) {
  const list = element("vehicles");
  write(element("count"), String(vehicles.length));
  while (list.children.length > vehicles.length) list.lastElementChild?.remove();
  while (list.children.length < vehicles.length) {
    const row = list.appendChild(document.createElement("button"));
    row.append(document.createElement("span"), document.createElement("span"));
  }
  list.querySelectorAll("button").forEach((row, i) => {
    const { id, state } = vehicles[i];
    const pressed = String(vehicles[i] === selected);
    if (row.value === id && row.dataset.state === state && row.ariaPressed === pressed) return;
    Object.assign(row, { value: id, ariaPressed: pressed });
    row.dataset.state = state;
    write(row.children[0], id);
    write(row.children[1], state);
  });
}

/** @param {import("./messages.js").Model | undefined} model */
function showModel(model) {
  element("model").hidden = !model;
  if (!model) return;
  /** @type {(value: number | undefined, digits: number, unit: string) => string} */
  const amount = (value = 0, digits, unit) => `${value.toFixed(digits)} ${unit}`;
  const unknown = [!model.speedIsKnown && "speed", !model.turnIsKnown && "turning"].filter(Boolean);
  const facts = {
    "learning": unknown.length > 0 ? `(still learning ${unknown.join(" and ")})` : "",
    "speed-lag": amount(model.speedResponseTime, 2, "s"),
    "speed-gain": amount(100 * (model.speedGain ?? 0), 0, "%"),
    "least-speed": amount(model.minSpeed, 3, "m/s"),
    "turn-lag": amount(model.turnResponseTime, 2, "s"),
    "turn-gain": amount(100 * (model.turnGain ?? 0), 0, "%"),
    "least-turn": amount(model.minYawRate, 3, "rad/s"),
    "turn-ramp": amount(model.turnRampTime, 2, "s"),
    "side-slip": amount(model.sideSlip, 4, "s\u00b2/m"),
    "offset": amount(model.steeringOffset, 4, "1/m"),
    "understeer": amount(model.understeer, 4, "s\u00b2/m\u00b2"),
    "position-noise": amount(model.positionNoise, 3, "m"),
    "heading-noise": amount(model.headingNoise, 3, "rad"),
  };
  for (const [id, text] of Object.entries(facts)) write(element(id), text);
}

/** @param {import("./scans.js").Scans | undefined} scans */
function showScans(scans) {
  element("scanning").hidden = !scans;
  if (!scans) return;
  const [standing, moving] = [scans.standing.items.length, scans.moving.items.length];
  write(element("scanned"), `Seen: ${standing} standing, ${moving} moving`);
}

/** @param {Vehicle | undefined} vehicle */
export function showDetails(vehicle) {
  element("details").hidden = !vehicle;
  if (!vehicle) return;
  const { status, plan, mission } = vehicle;
  const metres = (/** @type {number} */ value, digits = 2) => `${value.toFixed(digits)} m`;
  const clearance = plan?.trajectory.certificate?.minClearance ?? 0;
  const advice = !status.connected ? "It will not move until it opens a Drive stream."
    : mission ? "" : "It has no mission. Choose Set goal and click on the map.";
  const facts = {
    name: vehicle.id,
    message: advice || (status.message ?? ""),
    waiting: `Waiting for ${status.waitingFor?.join(", ")}`,
    speed: `${(status.speed ?? 0).toFixed(2)} m/s`,
    error: plan && metres(Math.abs(status.crossTrackError ?? 0), 3),
    detections: String(status.obstacleCount ?? 0),
    length: plan && metres(plan.trajectory.length ?? 0, 1),
    clearance: plan && (clearance >= FARTHEST ? "all clear" : metres(clearance)),
    reason: status.replanReason && words(status.replanReason),
  };
  for (const [id, text] of Object.entries(facts)) write(element(id), text ?? "\u2013");
  showChip("state", vehicle.state);
  element("waiting").hidden = !status.waitingFor;
  showScans(vehicle.scans);
  showModel(status.model);
  element("cancel", HTMLButtonElement).disabled = !mission;

  const points = plan?.trajectory.points ?? [];
  const away = (/** @type {typeof points[0]} */ point) => distance(vec(point), vec(status.pose));
  const here = points.reduce((best, point) => (away(point) < away(best) ? point : best), points[0]);
  drawPlot(element("speed-plot", HTMLCanvasElement), {
    field: "speed", title: "Speed", unit: "m/s", color: "#4fe0b5",
    limit: vehicle.topSpeed, points, here,
  });
  drawPlot(element("curvature-plot", HTMLCanvasElement), {
    field: "curvature", title: "Curvature", unit: "1/m", color: "#79b8ff",
    limit: vehicle.profile.maxCurvature, points, here,
  });
}

// What the pointer does on the scene.

import { placeText } from "./earth.js";
import { distance, vec } from "./messages.js";
import { element } from "./panel.js";
/** @import { Pose, Vec } from "./messages.js" */

// In pixels: how far a click may wander, how near it must come, and the radius that it drops.
const CLICK_SLACK = 6;
const PICK_REACH = 18;
const DROPPED_RADIUS = 16;
// The zoom for one pixel of the wheel, as an exponent.
const WHEEL_RATE = 0.0015;

/** @type {Record<string, string>} */
const HINTS = {
  look: "Drag to pan, scroll to zoom, click a vehicle to select it.",
  goal: "Click to send the selected vehicle there. Drag to give its heading too.",
  add: "Click to add a disc to the map. Drag to size it.",
  remove: "Click an obstacle of the map to remove it.",
};

/**
 * @param {import("./scene.js").Scene} scene
 * @param {object} actions
 * @param {(id: string) => void} actions.select
 * @param {(goal: Pose) => void} actions.setGoal
 * @param {(disc: {center: Vec, radius: number}) => void} actions.addDisc
 * @param {(point: Vec, reach: number) => void} actions.removeAt
 */
export function attachTools(scene, actions) {
  const canvas = element("scene");
  const { camera } = scene;
  const buttons = [...document.querySelectorAll("button")].filter((button) => button.dataset.tool);
  /** @type {{tool: string | undefined, point: Vec, pixel: Vec} | undefined} */
  let press;

  const choose = (/** @type {string} */ tool) => {
    canvas.dataset.tool = tool;
    element("hint").textContent = HINTS[tool];
    for (const button of buttons) button.ariaPressed = String(button.dataset.tool === tool);
  };
  const pixelOf = (/** @type {MouseEvent} */ event) => ({ x: event.offsetX, y: event.offsetY });
  const release = () => {
    press = undefined;
    scene.draft = {};
    scene.changed();
  };

  const drag = (/** @type {Vec} */ pixel) => {
    const point = camera.toWorld(pixel);
    element("cursor").textContent = `${point.x.toFixed(2)},${point.y.toFixed(2)}`;
    const origin = scene.site.geodeticOrigin;
    element("place").textContent = origin ? placeText(origin, point) : "";
    if (!press) return;
    const from = press.point;
    const dragged = distance(press.pixel, pixel) > CLICK_SLACK;
    if (press.tool === "look") camera.pin(from, pixel);
    if (press.tool === "goal") {
      const heading = dragged ? Math.atan2(point.y - from.y, point.x - from.x) : undefined;
      scene.draft = { goal: { ...from, heading } };
    }
    if (press.tool === "add") {
      const radius = dragged ? distance(from, point) : DROPPED_RADIUS / camera.scale;
      scene.draft = { disc: { center: from, radius } };
    }
    scene.changed();
  };

  const selectNear = (/** @type {Vec} */ point) => {
    const gap = (/** @type {import("./vehicle.js").Vehicle} */ { status, profile }) =>
      status.pose ? distance(point, vec(status.pose)) - (profile.radius ?? 0) : Infinity;
    const [nearest] = scene.vehicles
      .filter((vehicle) => gap(vehicle) * camera.scale < PICK_REACH)
      .sort((a, b) => gap(a) - gap(b));
    if (nearest) actions.select(nearest.id);
  };

  canvas.addEventListener("pointerdown", (event) => {
    const pixel = pixelOf(event);
    // The other buttons pan, whatever the tool.
    const tool = event.button === 0 ? canvas.dataset.tool : "look";
    press = { tool, point: camera.toWorld(pixel), pixel };
    canvas.setPointerCapture(event.pointerId);
    drag(pixel);
  });
  canvas.addEventListener("pointermove", (event) => drag(pixelOf(event)));
  canvas.addEventListener("pointerup", (event) => {
    if (!press) return;
    const clicked = distance(press.pixel, pixelOf(event)) <= CLICK_SLACK;
    if (scene.draft.goal) actions.setGoal(scene.draft.goal);
    if (scene.draft.disc) actions.addDisc(scene.draft.disc);
    if (clicked && press.tool === "look") selectNear(press.point);
    if (clicked && press.tool === "remove") {
      actions.removeAt(press.point, CLICK_SLACK / camera.scale);
    }
    release();
  });
  canvas.addEventListener("pointercancel", release);
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    camera.zoom(Math.exp(-WHEEL_RATE * event.deltaY), pixelOf(event));
    scene.changed();
  }, { passive: false });
  addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    release();
    choose("look");
  });
  for (const button of buttons) {
    button.addEventListener("click", () => choose(button.dataset.tool ?? "look"));
  }
  choose("look");
}

// The live view in headless Chromium, with real clicks: node live_view_test.mjs BIN_FOLDER

import assert from "node:assert/strict";
import { test } from "node:test";

import { Stage, eventually, launchBrowser } from "./browser.mjs";

/**
 * @typedef {object} Context
 * @property {Stage} stage
 * @property {any} page of Playwright
 * @property {(selector: string, pattern: RegExp) => Promise<string>} shows waits for that text
 */

// A yard of 40 by 20 m, far from the origin as in UTM.
const [EAST, NORTH] = [500_000, 5_700_000];
/** @type {(x: number, y: number) => {x: number, y: number}} */
const at = (x, y) => ({ x: EAST + x, y: NORTH + y });
const YARD = { map: { boundary: { points: [at(0, 0), at(40, 0), at(40, 20), at(0, 20)] } } };
const MARKUP = "<img src=x onerror=alert(1)>";

/**
 * Each test gets a server and a page, which must raise no error and ask nothing of other hosts.
 * @param {string} name
 * @param {(context: Context) => Promise<void>} body
 */
function scenario(name, body) {
  test(name, async () => {
    const stage = new Stage(process.argv[2]);
    const browser = await launchBrowser();
    try {
      const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
      const faults = [];
      page.on("pageerror", (error) => faults.push(error.message));
      page.on("dialog", (dialog) => faults.push(dialog.message()));
      page.on("request", (request) => {
        if (!request.url().startsWith(stage.url)) faults.push(request.url());
      });
      const shows = (selector, pattern) =>
        eventually(() => page.innerText(selector), (text) => pattern.test(text));
      await body({ stage, page, shows });
      assert.deepEqual(faults, []);
    } finally {
      stage.close();
      await browser.close();
    }
  });
}

/**
 * Starts a slow vehicle across the yard, and returns a way to find the pixel of a place in it.
 * @param {Context} context
 * @returns {Promise<(x: number, y: number) => Promise<number[]>>}
 */
async function openYard({ stage, page, shows }) {
  await stage.start();
  stage.fairway("map", "put", "yard", stage.write("yard.json", JSON.stringify(YARD)));
  stage.simulate("--map-id=yard", "--id=cart", "--radius=0.4", "--max-speed=0.05",
    `--from=${EAST + 3},${NORTH + 10}`, `--to=${EAST + 37},${NORTH + 10}`);
  await page.goto(stage.url);
  await shows("#state", /driving/);
  return findPixels(page);
}

/**
 * @param {any} page
 * @returns {Promise<(x: number, y: number) => Promise<number[]>>}
 */
async function findPixels(page) {
  const placeAt = async (x, y) => {
    await page.mouse.move(x, y);
    return (await page.innerText("#cursor")).split(",").map(Number);
  };
  return async (x, y) => {
    const [left, top] = await placeAt(500, 200);
    const [right] = await placeAt(1100, 200);
    const scale = 600 / (right - left);
    return [500 + (EAST + x - left) * scale, 200 + (top - NORTH - y) * scale];
  };
}

/**
 * @param {any} page
 * @param {number[]} pixel
 * @returns {Promise<number[]>}
 */
function colorOf(page, pixel) {
  return page.evaluate(([left, top]) => {
    const canvas = document.getElementById("scene");
    const column = left - canvas.getBoundingClientRect().left;
    return [...canvas.getContext("2d").getImageData(column, top, 1, 1).data];
  }, pixel);
}

/**
 * @param {any} page
 * @param {number[]} from
 * @param {number[]} to
 */
async function drag(page, from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 4 });
  await page.mouse.up();
}

scenario("empty, disconnected and signed-out states say what to do", async (context) => {
  const { stage, page, shows } = context;
  await stage.start();
  await page.goto(stage.url);
  await shows("#notice", /No vehicles yet[^]*fairway sim/);

  stage.fairway("vehicle", "put", MARKUP);
  await shows("#vehicles", /<img src=x onerror=alert\(1\)>\s*offline/);
  await shows("#name", /^<img/);
  assert.equal(await page.locator("aside img").count(), 1);
  assert.equal(await page.isVisible("#notice"), false);

  await stage.stop();
  await shows("#notice", /Not connected[^]*fairway-server/);
  await stage.start(`--token-file=${stage.write("tokens", "0123456789abcdef read-only")}`);
  await shows("#notice", /Sign in/);
  await page.fill("#token", "0123456789abcdef");
  await page.click("#sign-in button");
  await shows("#connection", /live/);
  await page.click("button[data-tool=goal]");
  await page.mouse.click(800, 400);
  await shows("#toast", /read-only/);
});

scenario("the selection never moves to another vehicle by itself", async (context) => {
  const { stage, page, shows } = context;
  await stage.start();
  for (const id of ["first", "second"]) stage.fairway("vehicle", "put", id);
  await page.goto(stage.url);
  await page.click("#vehicles >> text=second");
  await stage.stop();
  await shows("#notice", /Not connected/);
  await stage.start();
  await shows("#connection", /live/);
  await page.click("button[data-tool=goal]");
  await page.mouse.click(800, 400);
  const missionOf = (id) => JSON.parse(stage.fairway("vehicle", "get", id, "--json")).mission;
  await eventually(() => missionOf("second"), Boolean);

  stage.fairway("vehicle", "delete", "second");
  await eventually(() => page.isVisible("#details"), (visible) => !visible);
  await page.click("button[data-tool=goal]");
  await page.mouse.click(800, 400);
  await shows("#toast", /Select a vehicle/);
  assert.equal(missionOf("first"), undefined);
});

scenario("clicks set goals, methods and obstacles, and the vehicle replans", async (context) => {
  const { stage, page, shows } = context;
  const pixel = await openYard(context);
  const vehicle = () => JSON.parse(stage.fairway("vehicle", "get", "cart", "--json"));
  const obstacles = () => JSON.parse(stage.fairway("map", "get", "yard", "--json")).obstacles;
  const isNear = (point, x, y) => Math.hypot(point.x - EAST - x, point.y - NORTH - y) < 0.15;

  await page.click("button[data-tool=add]");
  await drag(page, await pixel(20, 10), await pixel(23, 10));
  await shows("#reason", /map changed/);
  const [{ circle }] = obstacles();
  assert.ok(isNear(circle.center, 20, 10) && Math.abs(circle.radius - 3) < 0.15);
  assert.ok(vehicle().trajectory.points.some(({ y }) => Math.abs(y - NORTH - 10) > 3));

  await page.click("button[data-tool=goal]");
  await page.mouse.click(...await pixel(20, 10));
  await shows("#state", /blocked/);
  await shows("#message", /dropped-/);
  assert.equal(vehicle().mission.goal.heading, undefined);

  await page.click("button[data-tool=remove]");
  await page.mouse.click(...await pixel(5, 18));
  await shows("#toast", /no obstacle there/);
  await page.mouse.click(...await pixel(21, 11));
  await shows("#state", /driving/);
  assert.equal(obstacles()?.length ?? 0, 0);

  await page.click("button[data-tool=goal]");
  await drag(page, await pixel(30, 5), await pixel(30, 8));
  const { mission } = await eventually(vehicle, (now) => isNear(now.mission.goal, 30, 5));
  assert.ok(Math.abs(mission.goal.heading - Math.PI / 2) < 0.05);

  await page.selectOption("#method", "METHOD_G3_ROADMAP");
  await eventually(vehicle, (now) => now.mission.method === "METHOD_G3_ROADMAP");
  await page.click("#cancel");
  await shows("#state", /idle/);
});

scenario("the view pans and zooms, and draws the vehicle where it is", async (context) => {
  const { stage, page, shows } = context;
  const pixel = await openYard(context);
  const colorAt = async (x, y) => colorOf(page, await pixel(x, y));
  const isPlan = ([red, green, blue]) => red > 200 && green > 200 && blue < 150;
  await eventually(() => colorAt(20, 10), isPlan);
  assert.ok(!isPlan(await colorAt(20, 12)));

  const [before, scale] = [await pixel(20, 10), await page.innerText("#scale")];
  await drag(page, [800, 300], [900, 350]);
  const after = await pixel(20, 10);
  assert.ok(Math.hypot(after[0] - before[0] - 100, after[1] - before[1] - 50) < 1);
  await page.mouse.move(...after);
  await page.mouse.wheel(0, -700);
  await eventually(() => page.innerText("#scale"), (text) => text !== scale);
  await eventually(() => colorAt(20, 10), isPlan);
  await page.click("#fit");
  await eventually(() => page.innerText("#scale"), (text) => text === scale);

  // Control points turn the plan's own pixels pale.
  const palest = async () => {
    const blues = [];
    for (const y of [9.96, 10, 10.04]) blues.push((await colorAt(20, y))[2]);
    return Math.max(...blues);
  };
  await eventually(() => colorAt(20, 10), isPlan);
  await eventually(palest, (blue) => blue < 110);
  await page.check("#control-points");
  await eventually(palest, (blue) => blue > 130);

  stage.fairway("vehicle", "put", "spare", "--map-id=yard");
  await page.click("#vehicles >> text=spare");
  await shows("#name", /spare/);
  const { pose } = JSON.parse(stage.fairway("vehicle", "get", "cart", "--json")).status;
  await page.mouse.click(...await pixel(pose.x - EAST, pose.y - NORTH));
  await shows("#name", /cart/);
});

scenario("it shows the model and the scans, which a button forgets", async (context) => {
  const { stage, page, shows } = context;
  await stage.start();
  const world = { map: { obstacles: [{ circle: { center: [2, 2], radius: 0.5 } }] } };
  stage.fairway("sim", stage.write("world.json", JSON.stringify(world)), "--id=cart", "--keep",
    "--from=0,0", "--to=6,0", "--radius=0.3", "--lidar", "--hide-obstacles",
    "--flaw=speed_gain=0.8");
  await page.goto(stage.url);
  await shows("#scanned", /[1-9]\d* standing/);
  await page.click("#model summary");
  await shows("#speed-gain", /^(79|80|81) %/);
  await page.click("#forget");
  await eventually(() => page.isVisible("#scanning"), (visible) => !visible);
  const { perception } = JSON.parse(stage.fairway("vehicle", "get", "cart", "--json"));
  assert.equal(perception?.standing.length ?? 0, 0);
});

scenario("it draws zones, and tells the pointer's place on the Earth", async (context) => {
  const { stage, page, shows } = context;
  const pixel = await openYard(context);
  const colorAt = async (x, y) => (await colorOf(page, await pixel(x, y))).join();
  const before = await colorAt(11.3, 16.3);
  const zones = [{ speedLimit: 0.5, area: { points: [at(8, 12), at(22, 12), at(8, 19.9)] } }];
  stage.fairway("map", "put", "yard",
    stage.write("zoned.json", JSON.stringify({ ...YARD.map, zones })));
  await eventually(() => colorAt(11.3, 16.3), (color) => color !== before);

  const square = { boundary: { points: [[-9, -9], [9, -9], [9, 9], [-9, 9]] } };
  stage.fairway("map", "put", "field", stage.write("field.json", JSON.stringify(square)),
    "--origin=51.82N,5.86E");
  await eventually(() => page.innerText("#map"), (text) => text.includes("field"));
  await page.selectOption("#map", "field");
  await eventually(() => page.mouse.move(800, 400 + Math.random()).then(
    () => page.innerText("#place")), (text) => /^51\.8(19|20)\d+N,5\.8(59|60)\d+E$/.test(text));
  await shows("#count", /0/);
});

scenario("it shows a grant, and who waits for whom", async (context) => {
  const { stage, page, shows } = context;
  await stage.start();
  const vehicles = [
    { id: "first", start: [EAST + 5, NORTH + 10], goals: [[EAST + 9, NORTH + 10]] },
    { id: MARKUP, start: [EAST + 9, NORTH + 10] },
    { id: "slow", start: [EAST + 20, NORTH + 5], goals: [[EAST + 38, NORTH + 5]],
      profile: { maxSpeed: 0.2, maxDeceleration: 0.01 } },
  ];
  const fleet = { ...YARD, profile: { radius: 0.8 }, simulation: { vehicles } };
  stage.simulate(stage.write("fleet.json", JSON.stringify(fleet)), "--id=yard");
  await page.goto(stage.url);
  await page.click("#vehicles >> text=first");
  await shows("#waiting", /^Waiting for <img src=x/);
  assert.equal(await page.locator("aside img").count(), 1);

  const pixel = await findPixels(page);
  const ground = await colorOf(page, await pixel(30.3, 14.3));
  const besideItsPlan = async () => {
    const { pose } = JSON.parse(stage.fairway("vehicle", "get", "slow", "--json")).status;
    return colorOf(page, await pixel(pose.x - EAST + 1.5, 4.6));
  };
  await eventually(besideItsPlan, ([, green]) => green > ground[1] + 20);
});

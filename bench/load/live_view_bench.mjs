// The live view's frame rate while it is dragged about, with 200 vehicles on a 2000 x 2000 grid
// and, beside that, with one: node live_view_bench.mjs BIN_FOLDER

import { Stage, launchBrowser } from "../../tests/end_to_end/browser.mjs";

const SIDE = 2000; // cells of 0.1 m
const FLEETS = 20; // each on a route of its own
const WARM_UP_MS = 8000;
const MEASURED_MS = 10_000;

/** A hall with a square pillar every 10 m. */
function hall() {
  const cells = Buffer.alloc(SIDE * SIDE);
  const inPillar = (/** @type {number} */ index) => index % 100 >= 35 && index % 100 < 65;
  for (let i = 0; i < cells.length; ++i) {
    if (inPillar(i % SIDE) && inPillar(Math.floor(i / SIDE))) cells[i] = 100;
  }
  const grid = { width: SIDE, height: SIDE, resolution: 0.1, cells: cells.toString("base64") };
  return JSON.stringify({ map: { grid } });
}

/**
 * Drags the scene round for a while, and returns the milliseconds between frames, ascending.
 * @param {any} page of Playwright
 * @returns {Promise<number[]>}
 */
async function frameTimes(page) {
  await page.waitForTimeout(WARM_UP_MS);
  let done = false;
  const measured = page.evaluate(async (/** @type {number} */ duration) => {
    const times = [await new Promise(requestAnimationFrame)];
    while (times.at(-1) - times[0] < duration) times.push(await new Promise(requestAnimationFrame));
    return times.slice(1).map((time, i) => time - times[i]).sort((a, b) => a - b);
  }, MEASURED_MS).finally(() => (done = true));
  await page.mouse.move(860, 400);
  await page.mouse.down();
  for (let angle = 0; !done; angle += 0.1) {
    await page.mouse.move(800 + 60 * Math.cos(angle), 400 + 60 * Math.sin(angle));
  }
  await page.mouse.up();
  return measured;
}

const stage = new Stage(process.argv[2]);
const browser = await launchBrowser();
try {
  await stage.start();
  stage.fairway("map", "put", "hall", stage.write("hall.json", hall()));
  const launch = (/** @type {number} */ route, /** @type {number} */ vehicles) =>
    stage.simulate("--map-id=hall", "--radius=0.4", "--max-speed=2", `--vehicles=${vehicles}`,
      "--stagger=0.5", `--from=2,${2 + 10 * route}`, `--to=198,${198 - 10 * route}`);
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  await page.goto(stage.url);

  console.log("| Vehicles | Frames a second | Median frame, ms | 95th percentile, ms |");
  console.log("|---|---|---|---|");
  const report = async () => {
    const times = await frameTimes(page);
    const rate = (1000 * times.length) / times.reduce((sum, time) => sum + time);
    const figures = [rate, ...[0.5, 0.95].map((share) => times[Math.floor(share * times.length)])];
    console.log(`| ${await page.innerText("#count")} | ${figures.map(Math.round).join(" | ")} |`);
  };
  launch(0, 1);
  await report();
  for (let route = 0; route < FLEETS; ++route) launch(route, 200 / FLEETS - (route === 0 ? 1 : 0));
  await page.waitForFunction(() => document.getElementById("count")?.textContent === "200");
  await report();
} finally {
  stage.close();
  await browser.close();
}

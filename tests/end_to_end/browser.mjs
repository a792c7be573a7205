// A server, the fairway command and headless Chromium, for the tests and benchmarks in Node.js.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";

const { chromium } = createRequire(new URL("../../scripts/tools/", import.meta.url))(
  "playwright-core");

export function launchBrowser() {
  return chromium.launch({
    executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
    args: ["--disable-quic", "--no-proxy-server",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  });
}

/** A loopback port that was free a moment ago. */
export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/**
 * @template T
 * @param {() => T | Promise<T>} read
 * @param {(value: T) => boolean} wanted
 */
export async function eventually(read, wanted) {
  for (let tries = 0; tries < 600 && !wanted(await read()); ++tries) await sleep(50);
  const value = await read();
  assert.ok(wanted(value), `${wanted} does not hold of ${JSON.stringify(value)}`);
  return value;
}

export class Stage {
  #folder = mkdtempSync(join(tmpdir(), "fairway-"));
  /** @type {import("node:child_process").ChildProcess[]} */
  #children = [];
  #server;
  address = "127.0.0.1:0";
  url = "http://127.0.0.1:0";

  /** @param {string} binFolder */
  constructor(binFolder) {
    this.bin = binFolder;
  }

  /**
   * Starts the server; after a stop, on the same ports and store.
   * @param {string[]} flags
   */
  async start(...flags) {
    this.#server = this.#spawn("fairway-server", [
      `--listen=${this.address}`, `--http=${new URL(this.url).host}`,
      `--store=${this.#folder}/state.db`, "--log-level=warning", ...flags]);
    for await (const line of createInterface(this.#server.stdout)) {
      const [kind, , place] = line.split(" ");
      if (kind === "Web") this.url = place;
      if (kind === "gRPC") return void (this.address = place);
    }
    throw new Error("the server did not start");
  }

  async stop() {
    this.#server.kill();
    await once(this.#server, "exit");
  }

  /**
   * Writes a scratch file and returns its path.
   * @param {string} name
   * @param {string} content
   */
  write(name, content) {
    writeFileSync(join(this.#folder, name), content);
    return join(this.#folder, name);
  }

  /**
   * Runs the fairway command and returns what it prints.
   * @param {string[]} words
   */
  fairway(...words) {
    const command = [`--server=${this.address}`, ...words];
    return execFileSync(join(this.bin, "fairway"), command, { encoding: "utf8", env: {} });
  }

  /**
   * Keeps simulated vehicles driving.
   * @param {string[]} words
   */
  simulate(...words) {
    this.#spawn("fairway", [`--server=${this.address}`, "sim", "--loop", "--real-time", "--quiet",
      ...words]);
  }

  close() {
    for (const child of this.#children) child.kill("SIGKILL");
    rmSync(this.#folder, { recursive: true });
  }

  /**
   * @param {string} program
   * @param {string[]} flags
   */
  #spawn(program, flags) {
    const options = { stdio: ["ignore", "pipe", "inherit"], env: {} };
    this.#children.push(spawn(join(this.bin, program), flags, options));
    return this.#children.at(-1);
  }
}

// Calls to the server that served the page.

const TOKEN_KEY = "fairway-token";
// The server sends a line several times a second, so a stream this quiet is dead.
const SILENCE_MS = 5000;

export class Refusal extends Error {
  /**
   * @param {number} status of HTTP
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * Kept for this tab only.
 * @param {string} token
 */
export function setToken(token) {
  sessionStorage.setItem(TOKEN_KEY, token.replace(/[^!-~]/g, ""));
}

/**
 * @param {string} name
 * @param {object} request
 * @param {AbortSignal} [signal]
 */
async function post(name, request, signal) {
  const token = sessionStorage.getItem(TOKEN_KEY);
  const headers = new Headers({ "Content-Type": "application/json" });
  if (token) headers.set("Authorization", `Bearer ${token}`);
  const body = JSON.stringify(request);
  const response = await fetch(`api/${name}`, { method: "POST", headers, body, signal });
  if (!response.ok) throw new Refusal(response.status, (await response.text()).trim());
  return response;
}

/**
 * @param {string} name
 * @param {object} request
 * @returns {Promise<any>}
 */
export async function call(name, request) {
  return (await post(name, request)).json();
}

/** @returns {Promise<import("./messages.js").MapSummary[]>} */
export async function listMaps() {
  const maps = [];
  let pageToken = "";
  do {
    const page = await call("ListMaps", { pageSize: 1000, pageToken });
    maps.push(...(page.maps ?? []));
    pageToken = page.nextPageToken;
  } while (pageToken);
  return maps;
}

/**
 * Passes on each batch of a Watch stream, empty ones too. It ends only by throwing.
 * @param {object} request
 * @param {AbortSignal} signal
 * @param {(batch: import("./messages.js").News[]) => void} receive
 * @returns {Promise<never>}
 */
export async function watch(request, signal, receive) {
  const response = await post("Watch", request, signal);
  if (!response.body) throw new Error("the stream is empty");
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (;;) {
    const silence = setTimeout(() => reader.cancel().catch(() => {}), SILENCE_MS);
    const { value, done } = await reader.read().finally(() => clearTimeout(silence));
    if (done) throw new Error("the stream has ended");
    const lines = value.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    if (lines.length > 0) receive(lines.filter(Boolean).map((line) => JSON.parse(line)));
  }
}

/** The daemon's methods and events, as docs/methods.md describes them. */

/**
 * @typedef {{key: string, label: string | null, name: string, role: string | null}} Key
 *
 * @typedef {object} Status
 * @property {string} name
 * @property {string} link
 * @property {boolean} online
 * @property {string | null} problem
 * @property {string | null} model
 * @property {number | null} cols
 * @property {number | null} rows
 * @property {string} keys
 * @property {Key[]} keypad
 * @property {boolean[]} gpo
 * @property {(string | null)[]} gpo_names
 * @property {boolean} backlight
 * @property {boolean} lit
 * @property {number | null} brightness
 * @property {number | null} contrast
 * @property {boolean} rotate
 * @property {number} notifications
 * @property {string[]} main_rows
 *
 * @typedef {object} Page
 * @property {string} page
 * @property {number} priority
 * @property {number | null} duration
 * @property {number | null} lifetime
 * @property {boolean} showing
 * @property {boolean} empty
 * @property {boolean} configured
 * @property {boolean} [hidden]
 * @property {boolean} [transient]
 *
 * @typedef {{state: string, problem: string | null, base_topic: string | null}} Broker
 * @typedef {{rows: string[], svg: string}} Screen
 * @typedef {{id: string, name: string | null, celsius: number | null, error: string | null}} Probe
 * @typedef {{name: string, text: string | null, problem: string | null}} Value
 * @typedef {{char: string, pixels: number[]}} Glyph Eight rows; bit 4 is the leftmost pixel.
 *
 * @typedef {object} Results
 * @property {{displays: Status[], broker: Broker}} list
 * @property {Screen} screen
 * @property {Screen} preview
 * @property {{pages: Page[]}} pages
 * @property {{probes: Probe[]}} probes
 * @property {{values: Value[]}} values
 * @property {{icons: Glyph[]}} icons
 *
 * @typedef {{event: 'daemon', problem: string | null}
 *   | {event: 'state'} & Status
 *   | {event: 'screen', display: string}
 *   | {event: 'key', display: string, key: string, action: string}
 *   | {event: 'probe', display: string} & Probe
 *   | {event: 'value'} & Value
 *   | {event: 'broker' | 'reload'}} DaemonEvent
 */

const EVENTS = 'state,screen,key,probe,value,broker,reload';
const SILENCE_MS = 60_000; // more than two of the server's keep-alives
const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 4000;

/**
 * fetch() refuses an address that holds a password, as the page's own may.
 * @param {string} path
 */
function urlOf(path) {
  const url = new URL(path, document.baseURI);
  url.username = url.password = '';
  return url;
}

/** What the daemon or orbitald-web has refused. */
export class Refusal extends Error {
  /** @param {{message: string, data?: {kind: string} & Record<string, any>}} error */
  constructor({ message, data }) {
    super(message);
    this.kind = data?.kind;
    this.data = data;
  }
}

/** @param {Response} response */
async function refusalOf(response) {
  const body = await response.json().catch(() => null); // a proxy's own error is not JSON
  return new Refusal(body?.error ?? { message: `The server answered ${response.status}.` });
}

/**
 * Throws a Refusal if it refuses.
 * @template {string} Method
 * @param {Method} method
 * @param {object} params
 * @returns {Promise<Method extends keyof Results ? Results[Method] : any>}
 */
export async function call(method, params = {}) {
  const response = await fetch(urlOf('rpc'), {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify({ id: 1, method, params }),
  });
  if (!response.ok) throw await refusalOf(response);

  const reply = await response.json();
  if (reply.error) throw new Refusal(reply.error);
  return reply.result;
}

/**
 * @param {ReadableStream<Uint8Array>} body
 * @param {(event: DaemonEvent) => void} onEvent
 * @param {() => void} onData
 */
async function readEvents(body, onEvent, onData) {
  const reader = body.getReader();
  const decoder = new TextDecoder();
  let unfinished = '';

  for (let chunk; !(chunk = await reader.read()).done; ) {
    const blocks = (unfinished + decoder.decode(chunk.value, { stream: true })).split('\n\n');
    unfinished = blocks.pop() ?? '';
    onData();
    for (const block of blocks) {
      const [, event, data] = /^event: (\w+)\ndata: (.*)$/s.exec(block) ?? [];
      if (event) onEvent({ ...JSON.parse(data), event });
    }
  }
}

/**
 * Follows the events, and reconnects. EventSource would hide the status of a refusal and the
 * keep-alives, and would give up at a proxy's first 502.
 * @param {(event: DaemonEvent) => void} onEvent
 * @param {(reason: string) => void} onLost
 */
export async function followEvents(onEvent, onLost) {
  for (let retry = FIRST_RETRY_MS; ; retry = Math.min(2 * retry, LAST_RETRY_MS)) {
    const silence = new AbortController();
    let timer = 0;
    const expectData = () => {
      clearTimeout(timer);
      timer = setTimeout(() => silence.abort(), SILENCE_MS);
    };
    let reason = 'Check the network, and `systemctl status orbitald-web` on that machine.';

    try {
      expectData();
      const response = await fetch(urlOf(`events?events=${EVENTS}`), { signal: silence.signal });
      if (response.status === 401) return onLost('The password is no longer right. Reload the page.');
      if (response.ok && response.body) {
        retry = FIRST_RETRY_MS;
        await readEvents(response.body, onEvent, expectData);
      } else {
        reason = (await refusalOf(response)).message;
      }
    } catch {
      silence.abort(); // the browser tells no more than `reason` does
    }
    clearTimeout(timer);
    onLost(`${reason} This page keeps trying.`);
    await new Promise((resolve) => setTimeout(resolve, retry));
  }
}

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
 * @property {(string | null)[]} gpo_reasons
 * @property {(string | null)[]} gpo_drivers
 * @property {Thermostat[]} thermostats
 * @property {boolean} onewire
 * @property {boolean} backlight
 * @property {boolean} lit
 * @property {number | null} brightness
 * @property {number | null} contrast
 * @property {boolean} rotate
 * @property {number} notifications
 * @property {string | null} page
 * @property {boolean} covered
 * @property {string[]} main_rows
 *
 * @typedef {object} Value
 * @property {string} name
 * @property {string | null} text
 * @property {string | null} problem
 * @property {number} [number]
 * @property {number} [lasts]
 * @property {number} [history]
 * @property {string} [unit]
 * @property {string} [display]
 * @property {'number' | 'switch' | 'choice' | 'text'} [setting]
 * @property {string} [plain]
 * @property {number} [min]
 * @property {number} [max]
 * @property {number} [step]
 * @property {string[]} [options]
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
 * @property {string} [why_hidden]
 * @property {string} [overwritten]
 *
 * @typedef {{state: string, problem: string | null, base_topic: string | null,
 *   host?: string | null, port?: number | null, tls?: boolean | null}} Broker
 * @typedef {{rows: string[], svg: string}} Screen
 * @typedef {{id: string, name: string | null, celsius: number | null, error: string | null}} Probe
 * @typedef {{name: string, heat: number | null, cool: number | null, unit: string}} Thermostat
 * @typedef {{span: number} & Record<'mean' | 'min' | 'max', (number | null)[]>} History
 * @typedef {{char: string, pixels: number[]}} Glyph Eight rows; bit 4 is the leftmost pixel.
 *
 * @typedef {object} Results
 * @property {{displays: Status[], broker: Broker, temperature_unit: string}} list
 * @property {Status} status
 * @property {Screen} screen
 * @property {Screen & {cut?: number[], crowded?: boolean, when?: boolean}} preview
 * @property {{pages: Page[]}} pages
 * @property {{probes: Probe[]}} probes
 * @property {{values: Value[]}} values
 * @property {History} history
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

/** A call that has waited this long is withdrawn, so that it is not carried out much later. */
const CALL_TIMEOUT_MS = 5000;

export const NO_ANSWER = 'There is no answer. Check the network, and `systemctl status orbitald-web` on that machine.';

/**
 * fetch() refuses an address that holds a password, as the page's own may.
 * @param {string} path
 */
export function urlOf(path) {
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
export async function refusalOf(response) {
  if (response.status === 401) return new Refusal({ message: 'The password is no longer right. Reload the page.' });

  const body = await response.json().catch(() => null); // a proxy's own error is not JSON
  return new Refusal(body?.error ?? { message: `The server answered ${response.status}.` });
}

/**
 * Throws a Refusal if it refuses.
 * @template {string} Method
 * @param {Method} method
 * @param {Record<string, any>} params a `timeout` among them is waited for too
 * @returns {Promise<Method extends keyof Results ? Results[Method] : any>}
 */
export async function call(method, params = {}) {
  const unanswered = () => Promise.reject(new Error('There is no answer from orbitald. Check the network.'));
  const response = await fetch(urlOf('rpc'), {
    method: 'POST',
    headers: { 'Content-Type': 'application/json', 'X-Cancel-On-Close': '1' },
    body: JSON.stringify({ id: 1, method, params }),
    signal: AbortSignal.timeout(CALL_TIMEOUT_MS + 1000 * Number(params.timeout ?? 0)),
  }).catch(unanswered);
  if (!response.ok) throw await refusalOf(response);

  const reply = await response.json().catch(unanswered);
  if (reply.error) throw new Refusal(reply.error);
  return reply.result;
}

/**
 * The daemon's events. A browser allows itself six connections to a server, so all its tabs share
 * one stream: the tab that came into sight last holds it, and passes what it reads to the others.
 * Each new stream begins with a `daemon` event, so no tab takes a gap for silence.
 */
import { NO_ANSWER, refusalOf, urlOf } from './daemon.js';

/**
 * @typedef {import('./daemon.js').DaemonEvent} DaemonEvent
 * @typedef {{events?: DaemonEvent[], lost?: string}} News
 * @typedef {News & {claim?: number, released?: boolean}} Message Between tabs.
 */

const PATH = 'events?heartbeat=2&events=state,screen,key,probe,value,broker,reload';
const SILENCE_MS = 7000; // more than three heartbeats
const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 4000;

/**
 * @param {ReadableStream<Uint8Array>} body
 * @param {(events: DaemonEvent[]) => void} onEvents gets none for a heartbeat
 */
async function readEvents(body, onEvents) {
  const reader = body.getReader();
  const decoder = new TextDecoder();
  let unfinished = '';

  for (let chunk; !(chunk = await reader.read()).done; ) {
    const blocks = (unfinished + decoder.decode(chunk.value, { stream: true })).split('\n\n');
    unfinished = blocks.pop() ?? '';
    onEvents(blocks.flatMap((block) => {
      const [, event, data] = /^event: (\w+)\ndata: (.*)$/s.exec(block) ?? [];
      return event ? { ...JSON.parse(data), event } : [];
    }));
  }
}

/**
 * Follows the events, and reconnects. EventSource would hide the status of a refusal and the
 * heartbeats, and would give up at a proxy's first 502.
 * @param {(event: DaemonEvent) => void} onEvent
 * @param {(reason: string) => void} onLost
 */
export function followEvents(onEvent, onLost) {
  const tabs = new BroadcastChannel(`orbitald ${urlOf('.').pathname}`);
  /** @type {AbortController | null} Set while this tab holds the stream. */
  let stream = null;
  let claim = 0; // of two tabs that connect at once, the one with the higher claim goes on
  let retry = FIRST_RETRY_MS;
  let timer = 0;

  /** @param {() => void} action @param {number} delay */
  function schedule(action, delay) {
    clearTimeout(timer);
    timer = setTimeout(action, delay);
  }

  /** @param {News} news */
  function take({ events, lost }) {
    schedule(() => {
      onLost(`${NO_ANSWER} This page keeps trying.`);
      connect();
    }, SILENCE_MS);
    if (lost) onLost(lost);
    events?.forEach(onEvent);
  }

  /** @param {News} news */
  function share(news) {
    tabs.postMessage(news);
    take(news);
  }

  function disconnect() {
    stream?.abort();
    stream = null;
  }

  async function connect() {
    disconnect();
    stream = new AbortController();
    claim = Date.now() + Math.random();
    tabs.postMessage({ claim });
    take({});

    const { signal } = stream;
    const response = await fetch(urlOf(PATH), { signal }).catch(() => null);
    const reason = response && !response.ok ? (await refusalOf(response)).message : NO_ANSWER;

    if (response?.ok && response.body) {
      retry = FIRST_RETRY_MS;
      await readEvents(response.body, (events) => share({ events })).catch(() => {}); // `reason` says all that is known
    }
    if (signal.aborted) return;
    if (response?.status === 401) {
      share({ lost: reason });
      clearTimeout(timer); // each try would count as a guess
    } else {
      share({ lost: `${reason} This page keeps trying.` });
      schedule(connect, retry);
      retry = Math.min(2 * retry, LAST_RETRY_MS);
    }
  }

  function release() {
    if (stream) tabs.postMessage({ released: true });
    disconnect();
  }

  tabs.onmessage = (/** @type {MessageEvent<Message>} */ { data }) => {
    if (data.claim && data.claim > claim) disconnect();
    if (stream) return;
    if (data.released) connect();
    else take(data);
  };
  addEventListener('pagehide', release);
  document.addEventListener('freeze', release);
  document.addEventListener('visibilitychange', () => document.hidden || connect());
  connect();
}

/** The Control tab: the glass, and the cards around it. */
import { call } from '../daemon.js';
import { coalesce, find } from '../dom.js';
import { showPresence, showScreen } from '../glass.js';
import { showControls, showPages } from './controls.js';
import { showKeyAction, showKeypad } from './keypad.js';
import { recordAllProbes, showProbes } from './probes.js';
import { showRows } from './rows.js';
import { showThermostats } from './thermostats.js';
import { showValues } from './values.js';

const RETRY_MS = 2000;

const tab = find('#control', HTMLFieldSetElement);
const glass = find('#glass', HTMLImageElement);

/** @type {import('../tab.js').Context | undefined} */
let shown;

/**
 * Fetches something of the display that is showing, and drops it if another is showing by then.
 * Nothing is fetched out of sight, and an error is left to the event stream to explain.
 * @template Result
 * @param {(display: string) => Promise<Result>} fetchResult
 * @param {(result: Result, display: string) => void} showResult
 */
function refresher(fetchResult, showResult) {
  const refresh = coalesce(async () => {
    if (!shown?.current || tab.hidden || document.hidden) return;

    const display = shown.status.name;
    const result = await fetchResult(display).catch(() => null);
    if (!result) setTimeout(refresh, RETRY_MS);
    else if (shown.status.name === display) showResult(result, display);
  });
  return refresh;
}

const refreshGlass = refresher(
  (display) => call('screen', { display, svg: true }),
  (screen) => {
    showScreen(glass, screen);
    glass.classList.remove('foreign');
  },
);
const refreshPages = refresher(
  (display) => call('pages', { display }),
  ({ pages }, display) => showPages(display, pages),
);
const refreshProbes = refresher(
  async (display) => (shown?.status.onewire === false ? { probes: [] } : call('probes', { display })),
  ({ probes }, display) => {
    recordAllProbes(display, probes);
    if (shown) showProbes(shown);
  },
);

function refreshAll() {
  refreshGlass();
  refreshPages();
  refreshProbes();
}

/** Nothing of one display may be seen, or clicked, under another's name. */
function forgetDisplay() {
  glass.classList.add('foreign'); // it keeps its room, so that the cards stay where they are
  for (const list of tab.querySelectorAll('[data-list]')) list.replaceChildren();
}

/** @param {import('../tab.js').Context} context */
export function show(context) {
  const { status, current } = context;
  const before = shown;

  shown = context;
  if (status.name !== before?.status.name) forgetDisplay();
  if (status.name !== before?.status.name || current !== before.current) refreshAll();
  else if (status.lit !== before.status.lit) refreshGlass();
  tab.disabled = !current;
  showPresence(status, current);
  showRows(status);
  showControls(status);
  showKeypad(status);
  showProbes(context);
  showThermostats(context);
  showValues(context);
}

/** @param {import('../daemon.js').DaemonEvent} event */
export function onEvent(event) {
  const display = shown?.status.name;

  if (event.event === 'screen' && event.display === display) refreshGlass();
  if (event.event === 'key' && event.display === display) showKeyAction(event.key, event.action);
  if (event.event === 'state' && event.name === display) refreshPages();
  // A reply that is on its way may be older than the event, and a probe's removal has none of its own.
  if (event.event === 'state' || event.event === 'probe') refreshProbes();
  if (event.event === 'daemon' || event.event === 'reload') refreshAll();
}

// The second click of a double-click would notify again, or remove the page that has moved up.
tab.addEventListener('click', (event) => {
  if (event.detail < 2 || !(event.target instanceof Element) || !event.target.closest('button:not([role], .step)')) return;
  event.preventDefault();
  event.stopPropagation();
}, { capture: true });

// The glass is not followed while it is out of sight.
addEventListener('hashchange', () => setTimeout(refreshAll)); // after app.js has shown the tab
document.addEventListener('visibilitychange', refreshAll);

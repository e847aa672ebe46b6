/** The Control tab: the glass, and the cards around it. */
import { call } from '../daemon.js';
import { coalesce, find } from '../dom.js';
import { showPresence, showScreen } from '../glass.js';
import { showControls, showPages } from './controls.js';
import { showKeyAction, showKeypad } from './keypad.js';
import { showProbes, showValues } from './sensors.js';

/** @type {import('../daemon.js').Status | undefined} */
let shown;

/**
 * Fetches something of the display that is showing. Nothing is fetched for a hidden tab, and an
 * error is left to the event stream to explain.
 * @template Result
 * @param {(display: string) => Promise<Result>} fetchResult
 * @param {(result: Result, display: string) => void} show
 */
function refresher(fetchResult, show) {
  return coalesce(async () => {
    const display = shown?.name;
    if (!display || document.hidden) return;

    const result = await fetchResult(display).catch(() => null);
    if (result && shown?.name === display) show(result, display);
  });
}

const refreshGlass = refresher(
  (display) => call('screen', { display, svg: true }),
  (screen) => showScreen(find('#glass', HTMLImageElement), screen),
);
const refreshPages = refresher(
  (display) => call('pages', { display }),
  ({ pages }, display) => showPages(display, pages),
);

function refresh() {
  refreshGlass();
  refreshPages();
}

/** @param {import('../tab.js').Context} context */
export function show({ status, values, current }) {
  const changed = status !== shown;

  shown = status;
  if (changed) refresh();
  showPresence(status, current);
  showControls(status);
  showKeypad(status);
  showProbes(status.name);
  showValues(values);
}

/** @param {import('../daemon.js').DaemonEvent} event */
export function onEvent(event) {
  if (event.event === 'screen' && event.display === shown?.name) refreshGlass();
  if (event.event === 'key' && event.display === shown?.name) showKeyAction(event.key, event.action);
}

addEventListener('hashchange', refresh);
document.addEventListener('visibilitychange', refresh);

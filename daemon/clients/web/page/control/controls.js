/** The cards that change a display: notifications, pages, light and outputs. */
import { call } from '../daemon.js';
import { element, find, handler, input, renderList, setText } from '../dom.js';
import { showInput, showSwitch } from './widgets.js';

/** @typedef {import('../daemon.js').Status} Status */

const ENDLESS_TURN_S = 365 * 24 * 3600; // the longest, which a program sets to keep its page showing

/** @param {Status} status */
function showNotifications({ name: display, notifications }) {
  const waiting = notifications > 1 ? `, ${notifications - 1} waiting` : '';

  setText(element('#notifications'), notifications > 0 ? `1 showing${waiting}` : '');
  element('#notify-form').onsubmit = handler(() =>
    call('notify', {
      display,
      text: input('#notify-text').value,
      hold: input('#notify-hold').checked,
      flash: input('#notify-flash').checked,
    }),
  );
  find('#dismiss', HTMLButtonElement).disabled = notifications === 0;
  element('#dismiss').onclick = handler(() => call('dismiss', { display }));
}

/** @param {Status} status */
function showLight(status) {
  const display = status.name;
  const settings = /** @type {const} */ (['brightness', 'contrast']).filter((setting) => status[setting] !== null);

  showSwitch(element('#backlight'), status.backlight, (backlight) => call('set', { display, backlight }));
  renderList(element('#levels'), '#level-item', settings, (setting) => setting, (node, setting) => {
    input('input', node).id = setting;
    setText(element('span', node), setting[0].toUpperCase() + setting.slice(1));
    showInput(input('input', node), status[setting] ?? 0, (level) => call('set', { display, [setting]: Number(level) }));
  });
}

/** @param {Status} status */
function showOutputs({ name: display, gpo, gpo_names: names, gpo_reasons: reasons, gpo_drivers: drivers, online }) {
  element('#outputs-card').hidden = gpo.length === 0;
  renderList(element('#outputs'), '#output-item', gpo, (_, index) => index, (node, on, index) => {
    const number = index + 1;
    setText(element('span', node), names[index] ?? `Output ${number}`);
    setText(element('p', node), reasons[index] ?? '');
    find('button', HTMLButtonElement, node).disabled = drivers[index] !== null || (!online && !on);
    showSwitch(element('button', node), on, (state) => call('gpo', { display, number, state }));
  });
}

/** @param {Status} status */
export function showControls(status) {
  const display = status.name;

  showNotifications(status);
  showOutputs(status);
  showLight(status);
  showSwitch(element('#rotate'), status.rotate, (rotate) => call('set', { display, rotate }));
}

/** @param {import('../daemon.js').Page} page */
function describePage({ empty, duration, priority, lifetime, configured, hidden, why_hidden: why, overwritten, transient }) {
  const end = new Date(Date.now() + 1000 * (lifetime ?? 0));
  const turn = duration === ENDLESS_TURN_S ? 'stays once shown' : duration && `${duration} s a turn`;

  return [
    empty ? 'empty' : turn,
    priority && `priority ${priority}`,
    lifetime && `until ${end.toLocaleString([], { weekday: 'short', hour: 'numeric', minute: 'numeric' })}`,
    configured && (overwritten ? 'configured, and written over' : 'configured'),
    transient && 'a running program’s',
    why ? `hidden: ${why}` : hidden && 'hidden',
  ].filter(Boolean).join(' · ');
}

/**
 * @param {string} display
 * @param {import('../daemon.js').Page[]} pages
 */
export function showPages(display, pages) {
  renderList(element('#pages'), '#page-item', pages, ({ page }) => page, (node, entry) => {
    const { page } = entry;
    const [show, remove] = node.querySelectorAll('button');

    setText(element('.name', node), page);
    element('.name', node).setAttribute('href', `#${display}/designer/${encodeURIComponent(page)}`);
    setText(element('p', node), describePage(entry));
    element('.badge', node).hidden = !entry.showing;
    show.setAttribute('aria-label', `Show ${page}`);
    show.onclick = handler(() => call('show_page', { display, page }));
    remove.hidden = !entry.overwritten && (entry.configured || entry.transient || page === 'main');
    remove.title = entry.overwritten ? `Undo what was written over ${page}` : `Remove ${page}`;
    remove.setAttribute('aria-label', remove.title);
    remove.onclick = handler(() => call('remove_page', { display, page }));
  });
}

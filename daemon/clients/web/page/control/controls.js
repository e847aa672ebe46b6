/** The cards that change a display: text, notifications, pages, light and outputs. */
import { call } from '../daemon.js';
import { coalesce, element, find, handler, input, renderList, setText } from '../dom.js';

/** @typedef {import('../daemon.js').Status} Status */

const ENDLESS_TURN_S = 365 * 24 * 3600; // the longest, which a program sets to keep its page showing
const SLIDER_REST_MS = 500; // until then, a level from the daemon may be older than the user's

/**
 * A switch moves only once the daemon reports the change.
 * @param {HTMLElement} button
 * @param {boolean} on
 * @param {(on: boolean) => Promise<unknown>} change
 */
function showSwitch(button, on, change) {
  button.setAttribute('aria-checked', String(on));
  button.onclick = handler(() => change(!on));
}

/**
 * A row that the user has edited keeps its text until it is sent. Only such rows are sent, so a
 * bar on another row stays a bar.
 * @param {Status} status
 */
function showRows({ name: display, main_rows: rows }) {
  const boxes = () => [...element('#rows').querySelectorAll('input')];

  renderList(element('#rows'), '#row-item', rows, (_, index) => `${display} ${index}`, (node, text, index) => {
    const box = input('input', node);
    setText(element('span', node), String(index + 1));
    box.setAttribute('aria-label', `Row ${index + 1}`);
    box.oninput = () => box.classList.add('edited');
    if (!box.classList.contains('edited') && box.value.trimEnd() !== text.trimEnd()) {
      box.value = text.trimEnd();
    }
  });
  element('#text-form').onsubmit = handler(async () => {
    for (const [index, box] of boxes().entries()) {
      const text = box.value;
      if (!box.classList.contains('edited')) continue;
      await call('text', { display, row: index + 1, text });
      box.classList.toggle('edited', box.value !== text);
    }
  });
  element('#clear').onclick = handler(async () => {
    await call('clear', { display });
    for (const box of boxes()) {
      box.classList.remove('edited');
      box.value = '';
    }
  });
}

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

/**
 * @param {'brightness' | 'contrast'} setting
 * @returns {(status: Status) => void} what shows a display's level on that slider
 */
function makeSlider(setting) {
  const slider = input(`#${setting}`);
  const label = element(`label:has(#${setting})`);
  let display = '';
  /** @type {number | null} */
  let level = null;
  let restTimer = 0;

  const show = () => {
    label.hidden = level === null;
    if (!restTimer) slider.value = String(level);
    setText(element('output', label), slider.value);
  };
  const send = coalesce(handler(() => call('set', { display, [setting]: slider.valueAsNumber })));

  slider.oninput = () => {
    clearTimeout(restTimer);
    restTimer = setTimeout(() => {
      restTimer = 0;
      show();
    }, SLIDER_REST_MS);
    show();
    send();
  };
  return (status) => {
    display = status.name;
    level = status[setting];
    show();
  };
}

const sliders = [makeSlider('brightness'), makeSlider('contrast')];

/** @param {Status} status */
function showOutputs({ name: display, gpo, gpo_names: names }) {
  element('#outputs-card').hidden = gpo.length === 0;
  renderList(element('#outputs'), '#output-item', gpo, (_, index) => index, (node, on, index) => {
    const number = index + 1;
    setText(element('span', node), names[index] ?? `Output ${number}`);
    showSwitch(element('button', node), on, (state) => call('gpo', { display, number, state }));
  });
}

/** @param {Status} status */
export function showControls(status) {
  const display = status.name;

  showRows(status);
  showNotifications(status);
  showOutputs(status);
  sliders.forEach((show) => show(status));
  showSwitch(element('#backlight'), status.backlight, (backlight) => call('set', { display, backlight }));
  showSwitch(element('#rotate'), status.rotate, (rotate) => call('set', { display, rotate }));
}

/** @param {import('../daemon.js').Page} page */
function describePage({ empty, duration, priority, lifetime, configured, hidden, transient }) {
  const end = new Date(Date.now() + 1000 * (lifetime ?? 0));
  const turn = duration === ENDLESS_TURN_S ? 'stays once shown' : duration && `${duration} s a turn`;

  return [
    empty ? 'empty' : turn,
    priority && `priority ${priority}`,
    lifetime && `until ${end.toLocaleString([], { weekday: 'short', hour: 'numeric', minute: 'numeric' })}`,
    configured && 'configured',
    transient && 'a running program’s',
    hidden && 'hidden',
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
    setText(element('p', node), describePage(entry));
    element('.badge', node).hidden = !entry.showing;
    show.setAttribute('aria-label', `Show ${page}`);
    show.onclick = handler(() => call('show_page', { display, page }));
    remove.hidden = entry.configured || entry.transient || page === 'main';
    remove.setAttribute('aria-label', (remove.title = `Remove ${page}`));
    remove.onclick = handler(() => call('remove_page', { display, page }));
  });
}

/** The keypad: it shows presses, and works a simulated display. */
import { call } from '../daemon.js';
import { element, handler, renderList, setText, useArrowKeys } from '../dom.js';

/** How long a key stays lit after each action, in case no other follows. */
const LIT_MS = new Map([['press', 1000], ['hold', 60_000], ['release', 150]]);

const SHORTEST_PRESS_MS = 100; // a touchpad's tap would not outlast the display's debounce time
const LONGEST_PRESS_S = 10; // in case the release is lost

const MATRIX = ['ABCDE', 'FGHIJ', 'KLMNO', 'PQRST', 'UVWXY'];
const SEVEN_KEYS = ['A B', ' DEC', 'G H']; // two keys beside a cross of arrows

/** @type {Map<string, number>} */
const timers = new Map();
/** The end of the last press, for which the next one waits. */
let presses = Promise.resolve();

/**
 * If the keypad has labels, the keys without any description are not there.
 * @param {import('../daemon.js').Status} status
 */
function layOut({ keys, keypad }) {
  const labelled = keypad.some(({ label }) => label !== null);

  return (keys.length === 7 ? SEVEN_KEYS : MATRIX).flatMap((letters, row) =>
    [...letters].flatMap((key, col) => {
      const described = keypad.find((each) => each.key === key);
      if (!keys.includes(key) || (labelled && !described)) return [];
      return [{ key, name: key, label: null, role: null, ...described, row, col }];
    }),
  );
}

/**
 * The key is down for as long as the pointer is.
 * @param {HTMLElement} button
 * @param {string} display
 * @param {string} key
 */
function makePressable(button, display, key) {
  button.onpointerdown = (event) => {
    if (event.button !== 0) return;

    const lifted = new Promise((resolve) => {
      for (const type of ['pointerup', 'pointercancel']) addEventListener(type, resolve, { once: true });
    });

    presses = presses.then(() => handler(async () => {
      await call('press', { display, key, duration: LONGEST_PRESS_S });
      await Promise.all([lifted, new Promise((resolve) => setTimeout(resolve, SHORTEST_PRESS_MS))]);
      await call('press', { display, key, release: true });
    })());
  };
  // A click that no pointer made comes from the keyboard.
  button.onclick = handler((event) => event instanceof UIEvent && event.detail === 0 && call('press', { display, key }));
  button.oncontextmenu = (event) => event.preventDefault(); // a long touch would open it
}

/** @param {import('../daemon.js').Status} status */
export function showKeypad(status) {
  const { name: display, link } = status;
  const keys = layOut(status);
  const works = link === 'sim';

  element('#keypad-card').hidden = keys.length === 0;
  setText(element('#keypad-note'), works ? 'Click to press.' : 'Lights up as keys are pressed.');
  renderList(element('#keypad'), '#key-item', keys, ({ key }) => key, (button, entry) => {
    const { key, label, name } = entry;

    setText(element('span', button), label ?? key);
    setText(element('small', button), name !== key && name !== label ? name : entry.role ?? '');
    button.title = `Key ${key}`;
    button.style.gridArea = `${entry.row + 1} / ${entry.col + 1}`;
    button.setAttribute('aria-disabled', String(!works));
    if (works) makePressable(button, display, key);
    else button.onclick = button.onpointerdown = null;
  });
  useArrowKeys(element('#keypad'));
}

/**
 * @param {string} key
 * @param {string} action
 */
export function showKeyAction(key, action) {
  const button = element('#keypad').querySelector(`[data-key="${CSS.escape(key)}"]`);

  button?.classList.add('down');
  clearTimeout(timers.get(key));
  timers.set(key, setTimeout(() => button?.classList.remove('down'), LIT_MS.get(action)));
}

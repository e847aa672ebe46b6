/** Sets up a keypad by asking for each key. The display asks too, and no key does anything else meanwhile. */
import { call } from '../daemon.js';
import { element, find, handler, make, setText, toast, useArrowKeys } from '../dom.js';
import { changeConfig, findSection, managedHeading, mistakesOf } from './config.js';
import { withSection } from './text.js';

/** @typedef {{labels: Map<string, string>, roles: Map<string, string>, menu?: string}} Keypad By the keys' letters. */

const ROWS = ['ABCDE', 'FGHIJ', 'KLMNO', 'PQRST', 'UVWXY']; // of the key `keypad`
const ROLES = ['up', 'down', 'left', 'right', 'enter', 'back'];
const TAG = 'keypad set-up';
const ASK_SECONDS = 120;

const dialog = find('#wizard', HTMLDialogElement);

let display = '';

/**
 * @param {string} name
 * @param {string} advice
 * @param {Map<string, string>} taken
 * @returns {Promise<string | null>} the key's letter, or null if it is skipped
 */
async function askFor(name, advice, taken) {
  setText(element('#wanted-key'), `Press ${name}`);
  setText(element('#wizard-advice'), advice);
  setText(element('.wrong', dialog), '');
  while (dialog.open) {
    const { answer, reason } = await call('ask', { display, type: 'key', text: `Press ${name}`, tag: TAG, timeout: ASK_SECONDS });

    if (reason === 'timeout') throw new Error('No key was pressed for two minutes. Nothing has been changed.');
    if (!taken.has(answer)) return answer;
    setText(element('.wrong', dialog), `That key is ${taken.get(answer)} already.`);
  }
  return null;
}

/**
 * @param {string[]} names
 * @param {Map<string, string>} found
 * @param {string} advice about skipping the first, which skips them all
 */
async function askForGroup(names, found, advice) {
  for (const name of names) {
    const letter = await askFor(name, name === names[0] ? advice : 'Skip a key that you do not have.', found);

    if (letter) found.set(letter, name);
    else if (name === names[0]) return;
  }
}

async function askForKeypad() {
  const [labels, roles] = [new Map(), new Map()];

  await askForGroup([...'1234567890*#'], labels, 'Skip this if your keypad has no digits.');
  if (labels.size > 0) await askForGroup([...'ABCD'], labels, 'Skip this if your keypad has no letters.');
  await askForGroup(ROLES, roles, labels.size > 0
    ? 'In menus, 2, 8, 4, 6, # and * work already. Skip this to keep to those.'
    : 'Now the keys for menus. Up, down and enter are enough.');
  return { labels, roles, menu: (await askFor('the menu key', 'It will open the menu.', new Map())) ?? undefined };
}

/**
 * What was set up before gives way wherever the user has now pressed something.
 * @param {string} text
 * @param {Keypad} keypad
 */
function withKeypad(text, { labels, roles, menu }) {
  const rows = ROWS.map((row) => [...row].map((letter) => labels.get(letter) ?? '_').join('').replace(/_+$/, ''));

  if (labels.size > 0) text = withSection(text, managedHeading('display', [display]), { keypad: rows.join('/').replace(/\/+$/, '') });
  for (const letter of ROWS.join('')) {
    const before = findSection('key', [display, letter])?.managed?.keys ?? {};
    /** @type {Record<string, string | null>} */
    const changes = {};

    if (roles.has(letter) || (roles.size > 0 && before.role)) changes.role = roles.get(letter) ?? null;
    if (letter === menu || (menu && before.action === 'menu')) changes.action = letter === menu ? 'menu' : null;
    if (Object.keys(changes).length > 0) text = withSection(text, managedHeading('key', [display, letter]), changes);
  }
  return text;
}

/** @param {import('../daemon.js').Status} status */
export async function setUpKeypad({ name, link, keys }) {
  const standIns = element('#simulated-keys');

  display = name;
  standIns.replaceChildren(...[...(link === 'sim' ? keys : '')].map((key) =>
    make('button', { title: `Press the simulated key ${key}`, onclick: handler(() => call('press', { display, key })) }, key)));
  useArrowKeys(standIns);
  element('#skip-key').hidden = false;
  dialog.showModal();
  try {
    const keypad = await askForKeypad();

    if (!dialog.open) return;
    await changeConfig((text) => withKeypad(text, keypad));
    dialog.close();
    toast(keypad.labels.size + keypad.roles.size > 0 || keypad.menu ? 'Saved the keypad.' : 'No key was pressed.');
  } catch (error) {
    element('#skip-key').hidden = true;
    setText(element('.wrong', dialog), mistakesOf(error).map(({ message }) => message).join('\n'));
  }
}

element('#skip-key').onclick = dialog.onclose = handler(() => call('close_menu', { display, tag: TAG }));
element('.close', dialog).onclick = () => dialog.close();

/** The text of managed.conf, for those who would rather type, and what the daemon thinks of it. */
import { call } from '../daemon.js';
import { element, find, handler, make, toast } from '../dom.js';
import { config, loadConfig, mistakesOf } from './config.js';

const box = find('#managed', HTMLTextAreaElement);

/** The text from which the user's changes began, as the box spells it. */
let original = '';
/** The configuration whose warnings are showing. */
let checked = '';

/** @param {number} line from 1 */
function goTo(line) {
  const lines = box.value.split('\n');
  const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);

  box.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
  box.focus();
}

/**
 * @param {HTMLElement} list
 * @param {import('./config.js').Mistake[]} notes
 */
function showNotes(list, notes) {
  list.replaceChildren(...notes.map(({ file, line, section, message }) => {
    const place = line && file?.endsWith('/managed.conf')
      ? make('button', { className: 'small', onclick: () => goTo(line) }, `Line ${line}`)
      : (file ? `${file}:${line}` : '');

    return make('li', {}, place, section ? ` [${section}]: ${message}` : ` ${message}`);
  }));
}

const savedText = () => config.text.replace(/\r\n?/g, '\n');

function showButtons() {
  element('#revert-text').hidden = box.value === original;
}

function revert() {
  box.value = original = savedText();
  showNotes(element('#text-notes'), []);
  showButtons();
}

/** What the user has typed stays until it is saved or discarded. */
export async function showSource() {
  const state = JSON.stringify([config.revision, config.sections]);

  if (box.value === original && original !== savedText()) revert();
  if (state === checked) return;
  checked = state;

  const notes = await call('set_config', { text: config.text, check: true }).then(({ warnings }) => warnings, mistakesOf);
  if (state !== checked) return;
  showNotes(element('#config-notes ul'), notes);
  element('#config-notes').hidden = notes.length === 0;
}

async function save() {
  const text = box.value;

  await loadConfig();
  if (savedText() !== original && text !== original &&
      !confirm('managed.conf has been changed since you began. Replace it with your text?')) return;
  try {
    if (text !== original) await call('set_config', { text, revision: config.revision });
  } catch (error) {
    return showNotes(element('#text-notes'), mistakesOf(error));
  }
  original = text;
  await loadConfig();
  showNotes(element('#text-notes'), []);
  showButtons();
  toast('Saved managed.conf.');
}

box.oninput = showButtons;
element('#save-text').onclick = handler(save);
element('#revert-text').onclick = revert;
addEventListener('beforeunload', (event) => {
  if (box.value !== original) event.preventDefault();
});

/** The picker of placeholders, which shows what each stands for now. The Set-up tab uses it too. */
import { call } from '../daemon.js';
import { coalesce, element, find, input, make, messageOf, renderList, setText, useArrowKeys } from '../dom.js';

/** @typedef {{placeholder: string, text: string | null, description: string}} Placeholder */

const REFRESH_MS = 1000;

const dialog = find('#picker', HTMLDialogElement);
const filter = input('input', dialog);
const list = element('#placeholders');

let display = '';
/** @type {Placeholder[]} */
let placeholders = [];

/** @type {(display: string) => Promise<Placeholder[]>} */
export const fetchPlaceholders = async (display) => (await call('placeholders', { display })).placeholders;

function showMatches() {
  const wanted = filter.value.trim().toLowerCase();
  const matches = placeholders.filter((each) => `${each.placeholder} ${each.description}`.toLowerCase().includes(wanted));

  renderList(list, '#placeholder-item', matches, ({ placeholder }) => placeholder, (button, each) => {
    setText(element('code', button), each.placeholder);
    setText(element('strong', button), each.text ?? 'missing');
    setText(element('small', button), each.description);
    button.onclick = () => dialog.close(each.placeholder);
  });
  useArrowKeys(list);
}

const refresh = coalesce(async () => {
  try {
    placeholders = await fetchPlaceholders(display);
    setText(element('.wrong', dialog), '');
  } catch (error) {
    placeholders = [];
    setText(element('.wrong', dialog), messageOf(error));
  }
  showMatches();
});

/** @param {HTMLInputElement} box gets the placeholder at its caret */
function pickFor(box) {
  const timer = setInterval(refresh, REFRESH_MS);

  placeholders = [];
  filter.value = dialog.returnValue = '';
  showMatches();
  refresh();
  dialog.showModal();
  dialog.onclose = () => {
    clearInterval(timer);
    if (!dialog.returnValue) return;
    if ('numeric' in box.dataset) box.select(); // a number is replaced, not added to
    box.setRangeText(dialog.returnValue, box.selectionStart ?? 0, box.selectionEnd ?? 0, 'end');
    box.dispatchEvent(new Event('input', { bubbles: true }));
    box.focus();
  };
}

/**
 * Puts a button that opens the picker beside a box.
 * @param {HTMLInputElement} box
 * @param {() => string} displayOf
 */
export function addPicker(box, displayOf) {
  const title = 'Insert a placeholder';
  const pair = make('span', { className: 'with-button' });
  const onclick = () => {
    display = displayOf();
    pickFor(box);
  };

  box.replaceWith(pair);
  pair.append(box, make('button', { type: 'button', className: 'pick', title, 'aria-label': title, onclick }, '{…}'));
}

filter.oninput = showMatches;
filter.addEventListener('keydown', (event) => {
  const first = list.querySelector('button');

  if (event.key === 'ArrowDown') first?.focus();
  else if (event.key === 'Enter') first?.click();
  else return;
  event.preventDefault();
});
element('.close', dialog).onclick = () => dialog.close('');

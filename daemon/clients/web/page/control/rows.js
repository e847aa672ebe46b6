/** The card with the rows of the page `main`. Only the rows that the user has changed are sent. */
import { call } from '../daemon.js';
import { element, handler, input, renderList, setText, toast } from '../dom.js';

/**
 * @typedef {import('../daemon.js').Status} Status
 * @typedef {{before: string, text: string}} Draft `before` is what the user began to edit.
 */

/** What stands for a bar, tall digits or a graph in `main_rows`. Sent back as text, it would garble them. */
const DRAWING = /[\u2580-\u259f═▪]/;

/** @type {Map<string, Map<number, Draft>>} By display, then by row from 1. */
const allDrafts = new Map();

/** @param {Status} status */
function whyMainIsHidden({ online, notifications, covered, page }) {
  if (!online) return 'the display is offline';
  if (covered) return `${notifications > 0 ? 'a notification' : 'a menu or a question'} covers it`;
  return page && page !== 'main' && `the page “${page}” is showing`;
}

/**
 * @param {string} display
 * @param {Map<number, Draft>} drafts
 */
async function send(display, drafts) {
  for (const [row, draft] of [...drafts]) {
    await call('text', { display, row, text: draft.text });
    if (drafts.get(row) === draft) drafts.delete(row);
  }
  const reason = whyMainIsHidden(await call('status', { display }));
  if (reason) toast(`The text is on the page “main”, but ${reason}.`);
}

/** @param {Status} status */
export function showRows(status) {
  const { name: display, main_rows: rows } = status;
  /** @type {Map<number, Draft>} */
  const drafts = allDrafts.get(display) ?? new Map();

  allDrafts.set(display, drafts);
  for (const row of drafts.keys()) if (row > rows.length) drafts.delete(row);
  renderList(element('#rows'), '#row-item', rows, (_, index) => index, (node, text, index) => {
    const row = index + 1;
    const box = input('input', node);
    const draft = drafts.get(row);
    const isDrawn = !draft && DRAWING.test(text);
    const shown = draft?.text ?? (isDrawn ? '' : text);

    setText(element('span', node), String(row));
    box.setAttribute('aria-label', `Row ${row}`);
    box.classList.toggle('edited', Boolean(draft));
    box.readOnly = isDrawn;
    box.placeholder = isDrawn ? 'A bar or tall digits' : '';
    if (box.value.trimEnd() !== shown.trimEnd()) box.value = shown;
    box.oninput = () => {
      const before = draft?.before ?? text;

      if (box.value === before) drafts.delete(row);
      else drafts.set(row, { before, text: box.value });
      showRows(status);
    };
  });
  element('#text-form').onsubmit = handler(() => send(display, drafts));
  element('#clear').onclick = handler(async () => {
    await call('clear', { display });
    drafts.clear();
  });
}

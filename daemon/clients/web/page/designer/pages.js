/** The display's pages: the list of them, and saving, renaming and deleting one. */
import { call } from '../daemon.js';
import { element, handler, input, make, messageOf, renderList, setText, toast, useArrowKeys } from '../dom.js';
import { fingerprint, pageOf } from './design.js';
import { pagesWithDrafts, readDraft, writeDraft } from './drafts.js';
import { commit, editor, entryOf, inTurn, openPage, refresh, savedDesign } from './editor.js';

/** @param {string} name Whether a client has put something there, which `remove_page` would take away. */
function hasSentContent(name) {
  const entry = entryOf(name);
  return entry !== undefined && (!entry.configured || Boolean(entry.overwritten));
}

/**
 * @param {string[]} pages
 * @param {() => Promise<void>} change
 */
const commitPages = (pages, change) => commit(
  pages,
  () => pages.filter(Boolean).map((page) => {
    const saved = editor.saved.get(page);
    return saved && hasSentContent(page) ? ['page', saved] : ['remove_page', { page }];
  }),
  change,
);

/**
 * What saving the open page under that name would cost.
 * @param {string} name
 */
function warningsAbout(name) {
  const { display, opened } = editor;
  const base = readDraft(display, opened)?.base;
  const isRenamed = name !== opened;
  const warnings = [];

  if (entryOf(opened) && base !== undefined && base !== fingerprint(savedDesign())) {
    warnings.push(`“${opened}” has been changed elsewhere since you began, and those changes will be lost.`);
  }
  if (isRenamed && (editor.saved.get(name)?.fields.length || readDraft(display, name))) {
    warnings.push(`There is already a page “${name}”, which will be replaced.`);
  }
  if (entryOf(name)?.configured && !hasSentContent(name)) {
    warnings.push(`“${name}” comes from the configuration. Yours will show in its place until you press Revert.`);
  }
  if (isRenamed && entryOf(opened)?.configured) {
    warnings.push(`“${opened}” comes from the configuration and stays, so “${name}” will be a copy.`);
  }
  return warnings;
}

async function save() {
  const { display, opened } = editor;
  const page = editor.design.page.trim();

  await refresh([page]);
  const warnings = warningsAbout(page);
  if (warnings.length > 0 && !confirm(`${warnings.join('\n\n')}\n\nSave it?`)) return;

  const { lifetime, transient } = editor.saved.get(opened) ?? {};
  const params = { ...pageOf(editor.design, entryOf(page)?.configured ?? false), page, lifetime };

  await commitPages([...new Set([opened, page])], async () => {
    await call('page', { ...params, display }).catch((error) => {
      throw new Error(`Not saved: ${messageOf(error).replace(/^fields: field \d+: /, '')}`); // the preview marks the field
    });
    if (page !== opened && hasSentContent(opened) && !transient) await call('remove_page', { display, page: opened });
    writeDraft(display, opened, null);
    writeDraft(display, page, null);
    editor.opened = page;
  });
  await call('show_page', { display, page });
  toast(`Saved “${page}”.`);
}

async function remove() {
  await refresh();
  const { display, opened } = editor;

  await commitPages([opened], async () => {
    if (hasSentContent(opened)) await call('remove_page', { display, page: opened });
    writeDraft(display, opened, null);
  });
  toast(`${entryOf(opened)?.configured ? 'Reverted' : 'Deleted'} “${opened}”. Undo brings it back.`);
}

async function discard() {
  await commit([editor.opened], () => [], async () => writeDraft(editor.display, editor.opened, null));
  toast('Discarded the changes. Undo brings them back.');
}

/** @param {import('../daemon.js').Page | undefined} entry */
function noteAbout(entry) {
  if (!entry) return 'The display changes only when you save.';
  if (entry.transient) return 'This page belongs to a program. To keep a copy, save it under another name.';
  if (entry.overwritten) return 'What was sent to this page hides its section of the configuration. Revert shows the section.';
  if (entry.configured) return 'This page comes from the configuration.';
  return entry.why_hidden ? `This page takes no turn now: ${entry.why_hidden}.` : '';
}

export function showPages() {
  const { display, opened, pages } = editor;
  const drafts = pagesWithDrafts(display);
  const names = [...new Set([...pages.map(({ page }) => page), ...drafts.filter(Boolean), ''])];
  const entry = entryOf(opened);
  const list = element('#design-pages');

  renderList(list, () => make('button'), names, (name) => name, (button, name) => {
    const marks = [drafts.includes(name) && 'not saved', entryOf(name)?.overwritten && 'hides its section'];

    setText(button, name || '+ New page');
    button.dataset.note = marks.filter(Boolean).join(', ');
    button.setAttribute('aria-pressed', String(name === opened));
    button.onclick = handler(() => inTurn(() => openPage(name)));
  });
  useArrowKeys(list);
  setText(element('#page-note'), noteAbout(entry));
  setText(element('#delete-page'), entry?.configured ? 'Revert' : 'Delete');
  element('#delete-page').hidden = !hasSentContent(opened) || Boolean(entry?.transient);
  element('#discard').hidden = !drafts.includes(opened);
}

element('#page-form').onsubmit = handler(() => {
  if (editor.design.page.trim()) return inTurn(save);
  input('#page-form [name=page]').focus();
  throw new Error('Give the page a name.');
});
element('#delete-page').onclick = handler(() => inTurn(remove));
element('#discard').onclick = handler(() => inTurn(discard));

/** What the Designer is working on, and every change to it, each of which can be undone. */
import { call, Refusal } from '../daemon.js';
import { designOf, designOfRelease, fingerprint } from './design.js';
import { followDrafts, readDraft, storage, writeDraft } from './drafts.js';

/**
 * @typedef {import('./design.js').Design} Design
 * @typedef {[method: string, params: object]} Call
 *
 * @typedef {object} Step How things were before a change.
 * @property {string} opened
 * @property {number} selected
 * @property {[page: string, draft: import('./drafts.js').Draft | null][]} drafts
 * @property {Call[]} calls These put the daemon back as it was.
 * @property {() => Call[]} [describe] Gives such calls for how the daemon is now.
 * @property {unknown} [group] Consecutive changes of one group, such as a word's letters, are one step.
 */

const MOST_STEPS = 200;

export const editor = {
  display: '',
  size: { cols: 0, rows: 0 },
  /** @type {import('../daemon.js').Page[]} */
  pages: [],
  /** @type {(import('../daemon.js').Glyph & {configured?: boolean})[]} */
  glyphs: [],
  /** @type {Map<string, Design>} What `get_page` gave for the open page, and for those being changed. */
  saved: new Map(),
  /** The name of the page that is open; empty for a new one. */
  opened: '',
  /** @type {Design} The open page with its unsaved changes. */
  design: { page: '', fields: [] },
  /** The index of a field. */
  selected: 0,
  /** @type {Record<'undo' | 'redo', Step[]>} */
  steps: { undo: [], redo: [] },
  onChange() {},
};

/** @param {string} name */
export const entryOf = (name) => editor.pages.find(({ page }) => page === name);

/** @returns {import('./design.js').Field | undefined} */
export const selectedField = () => editor.design.fields[editor.selected];

/** @returns {Design} the open page as the daemon has it */
export function savedDesign() {
  const page = editor.saved.get(editor.opened);
  return page ? designOf(page) : { page: editor.opened, fields: [] };
}

function update() {
  editor.design = readDraft(editor.display, editor.opened)?.design ?? savedDesign();
  editor.selected = Math.max(0, Math.min(editor.selected, editor.design.fields.length - 1));
  editor.onChange();
}

/** @type {Promise<unknown>} */
let queue = Promise.resolve();

/**
 * Work that waits for the daemon runs one piece at a time, so that no reply arrives for a page or a
 * display that is no longer open.
 * @param {() => Promise<void>} task
 */
export function inTurn(task) {
  const done = queue.then(task);
  queue = done.catch(() => null);
  return done;
}

/** @param {string[]} names of the pages whose contents are needed */
async function fetchPages(names) {
  const { display } = editor;
  const [{ pages }, { glyphs }] = await Promise.all([call('pages', { display }), call('glyphs', { display })]);
  const saved = new Map();

  for (const { page } of pages) {
    if (names.includes(page)) saved.set(page, await call('get_page', { display, page }));
  }
  Object.assign(editor, { pages, glyphs, saved });
}

/** @param {string[]} others pages that are about to be changed */
export async function refresh(others = []) {
  await fetchPages([editor.opened, ...others]);
  if (!entryOf(editor.opened) && !readDraft(editor.display, editor.opened)) editor.opened = '';
  update();
}

/** @param {string} name */
export async function openPage(name) {
  await fetchPages([editor.opened, name]);
  Object.assign(editor, { opened: name, selected: 0 });
  update();
}

/** @param {string} display Release 0.2.0 kept one design for it in the browser, with its glyphs. */
async function adoptOldDesign(display) {
  const key = `orbitald design ${display}`;
  const old = JSON.parse(storage[key] ?? 'null');

  for (const glyph of old?.glyphs ?? []) await call('glyph', { display, ...glyph });
  if (old?.fields.length) writeDraft(display, '', { design: designOfRelease(old), base: '' });
  delete storage[key];
}

/** @param {string} display */
export async function openDisplay(display) {
  Object.assign(editor, { display, pages: [], glyphs: [], saved: new Map(), opened: '', steps: { undo: [], redo: [] } });
  update();
  await adoptOldDesign(display);
}

/** @param {number} index */
export function select(index) {
  editor.selected = index;
  editor.onChange();
}

/**
 * @param {string[]} pages
 * @param {() => Call[]} [describe]
 * @returns {Step}
 */
const stepOf = (pages, describe) => ({
  opened: editor.opened,
  selected: editor.selected,
  drafts: pages.map((page) => [page, readDraft(editor.display, page)]),
  calls: describe?.() ?? [],
  describe,
});

/** @param {Step} step */
function record(step) {
  const { undo, redo } = editor.steps;

  if (!step.group || step.group !== undo.at(-1)?.group || redo.length > 0) undo.push(step);
  editor.steps = { undo: undo.slice(-MOST_STEPS), redo: [] };
}

/**
 * Changes the open page's draft.
 * @param {(design: Design) => void} change
 * @param {unknown} [group]
 */
export function edit(change, group) {
  const { display, opened, design } = editor;
  const step = { ...stepOf([opened]), group };
  const [before, saved] = [fingerprint(design), fingerprint(savedDesign())];
  const base = readDraft(display, opened)?.base ?? saved;

  change(design);
  if (fingerprint(design) !== before) {
    record(step);
    writeDraft(display, opened, fingerprint(design) === saved ? null : { design, base });
  }
  update();
}

/**
 * Changes the daemon. Call it in turn, and after refresh(pages).
 * @param {string[]} pages whose contents or drafts change
 * @param {() => Call[]} describe gives the calls that would restore what `change` is about to alter
 * @param {() => Promise<void>} change
 */
export async function commit(pages, describe, change) {
  const step = stepOf(pages, describe);

  await change();
  record(step);
  await refresh();
}

/** @param {Call} request */
async function replay([method, params]) {
  try {
    await call(method, { ...params, display: editor.display });
  } catch (error) {
    const hadNothingToRemove = method === 'remove_page' && error instanceof Refusal &&
      (error.kind === 'not_found' || error.kind === 'denied');
    if (!hadNothingToRemove) throw error;
  }
}

/** @param {'undo' | 'redo'} direction */
export const takeStep = (direction) => inTurn(async () => {
  const step = editor.steps[direction].at(-1);
  if (!step) return;

  const pages = step.drafts.map(([page]) => page);
  if (step.describe || step.opened !== editor.opened) await fetchPages([editor.opened, step.opened, ...pages]);
  const inverse = stepOf(pages, step.describe);

  for (const request of step.calls) await replay(request);
  for (const [page, draft] of step.drafts) writeDraft(editor.display, page, draft);
  editor.steps[direction].pop();
  editor.steps[direction === 'undo' ? 'redo' : 'undo'].push(inverse);
  Object.assign(editor, { opened: step.opened, selected: step.selected });
  if (step.describe) await refresh();
  else update();
});

// What another tab does to a draft is a step here too, so that Undo does not skip over it.
followDrafts((display, page, before) => {
  if (display !== editor.display) return;
  if (page === editor.opened) record({ ...stepOf([page]), drafts: [[page, before]], group: 'another tab' });
  update();
});

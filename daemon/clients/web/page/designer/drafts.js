/** Changes that have not been saved to the daemon. The browser keeps them, and its tabs share them. */

/**
 * @typedef {object} Draft
 * @property {import('./design.js').Design} design
 * @property {string} base The fingerprint of the daemon's page when the changes began.
 */

const PREFIX = 'orbitald draft ';

/** @type {Map<string, string>} A copy of localStorage, which a browser may deny or have no room in. */
const stored = new Map();

/** @param {(storage: Storage) => void} action */
function withStorage(action) {
  try {
    action(localStorage);
  } catch {
    // Then a draft lasts only as long as the tab.
  }
}

/** @param {string} display @param {string} page empty for a new page */
const keyOf = (display, page) => `${PREFIX}${display}/${page}`;

/**
 * @param {string} display
 * @param {string} page
 * @returns {Draft | null} a copy
 */
export const readDraft = (display, page) => JSON.parse(stored.get(keyOf(display, page)) ?? 'null');

/**
 * @param {string} display
 * @param {string} page
 * @param {Draft | null} draft
 */
export function writeDraft(display, page, draft) {
  const [key, text] = [keyOf(display, page), JSON.stringify(draft)];

  if (draft) stored.set(key, text);
  else stored.delete(key);
  withStorage((storage) => (draft ? storage.setItem(key, text) : storage.removeItem(key)));
}

/** @param {string} display */
export function pagesWithDrafts(display) {
  const prefix = keyOf(display, '');
  return [...stored.keys()].filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length));
}

/**
 * Hands over the design that release 0.2.0 kept for a display, and forgets it once `adopt` has succeeded.
 * @param {string} display
 * @param {(old: any) => Promise<void>} adopt
 */
export async function migrate(display, adopt) {
  const key = `orbitald design ${display}`;
  let old = null;

  withStorage((storage) => (old = JSON.parse(storage.getItem(key) ?? 'null')));
  if (old === null) return;
  await adopt(old);
  withStorage((storage) => storage.removeItem(key));
}

/** @param {(display: string, page: string, before: Draft | null) => void} onChange by another tab */
export function shareDrafts(onChange) {
  withStorage((storage) => Object.entries(storage).forEach(([key, text]) => stored.set(key, text)));
  addEventListener('storage', ({ key, newValue }) => {
    if (!key?.startsWith(PREFIX)) return;

    const [display, page] = key.slice(PREFIX.length).split('/');
    const before = readDraft(display, page);

    if (newValue === null) stored.delete(key);
    else stored.set(key, newValue);
    onChange(display, page, before);
  });
}

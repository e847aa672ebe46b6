/** Changes that have not been saved to the daemon. The browser keeps them, and its tabs share them. */

/**
 * @typedef {object} Draft
 * @property {import('./design.js').Design} design
 * @property {string} base The fingerprint of the daemon's page when the changes began.
 */

const PREFIX = 'orbitald draft ';

/** @type {Record<string, string | undefined>} */
export const storage = (() => {
  try {
    return localStorage ?? {};
  } catch {
    return {}; // the browser allows none, so a draft lasts only as long as the tab
  }
})();

/** @param {string} display @param {string} page empty for a new page */
const keyOf = (display, page) => `${PREFIX}${display}/${page}`;

/** @type {(display: string, page: string) => Draft | null} */
export const readDraft = (display, page) => JSON.parse(storage[keyOf(display, page)] ?? 'null');

/** @type {(display: string, page: string, draft: Draft | null) => void} */
export function writeDraft(display, page, draft) {
  if (draft) storage[keyOf(display, page)] = JSON.stringify(draft);
  else delete storage[keyOf(display, page)];
}

/** @param {string} display */
export function pagesWithDrafts(display) {
  const prefix = keyOf(display, '');
  return Object.keys(storage).filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length));
}

/** @param {(display: string, page: string, before: Draft | null) => void} onChange by another tab */
export function followDrafts(onChange) {
  addEventListener('storage', ({ key, oldValue }) => {
    if (!key?.startsWith(PREFIX)) return;

    const [display, page] = key.slice(PREFIX.length).split('/');
    onChange(display, page, JSON.parse(oldValue ?? 'null'));
  });
}

/** The font's icons, the display's own glyphs, and an editor for a glyph of 5×8 pixels. */
import { call } from '../daemon.js';
import { element, find, handler, renderList, toast, useArrowKeys } from '../dom.js';
import { commit, editor, inTurn, refresh } from './editor.js';
import { insertChar } from './inspector.js';

/** @typedef {import('../daemon.js').Glyph} Glyph */

const BITS = [16, 8, 4, 2, 1]; // of a row's pixels, from the left
const FULL_ROW = 31;
const FIRST_PRIVATE_CHAR = 0xe100; // those below are left for glyphs that people number by hand
const PRIVATE_CHARS = 0xf900 - FIRST_PRIVATE_CHAR;

/** @type {Glyph[]} */
let icons = [];
/** @type {number[]} */
let drawing = Array(8).fill(0);

/** @param {number[]} rows */
const pixelsOf = (rows) => rows.flatMap((row, y) => BITS.map((bit, x) => ({ x, y, on: (row & bit) !== 0 })));

/** @param {number[]} rows */
function draw(rows) {
  drawing = rows;
  renderList(element('#pixels'), '#pixel-item', pixelsOf(rows), (_, index) => index, (button, { x, y, on }) => {
    button.setAttribute('aria-pressed', String(on));
    button.setAttribute('aria-label', `Row ${y + 1}, column ${x + 1}`);
    button.onclick = () => draw(drawing.map((row, each) => (each === y ? row ^ BITS[x] : row)));
  });
  useArrowKeys(element('#pixels'));
}

/** @param {string} char */
const glyphOf = (char) => editor.glyphs.find((glyph) => glyph.char === char);

/**
 * A private-use character for a picture. It comes from the pixels, so that a design that is copied
 * to another display is unlikely to redraw a glyph there.
 * @param {number[]} pixels
 */
function charFor(pixels) {
  for (let hash = pixels.reduce((sum, row) => (37 * sum + row) % PRIVATE_CHARS, 0); ; hash++) {
    const char = String.fromCodePoint(FIRST_PRIVATE_CHAR + (hash % PRIVATE_CHARS));
    if ((glyphOf(char)?.pixels ?? pixels).join() === pixels.join()) return char;
  }
}

async function insertDrawing() {
  if (!drawing.some(Boolean)) throw new Error('Click some pixels first.');

  await refresh();
  const char = charFor(drawing);

  await call('glyph', { display: editor.display, char, pixels: drawing });
  insertChar(char);
  await refresh();
}

/** @param {string} char */
async function deleteGlyph(char) {
  await commit([], () => [['glyph', { char, pixels: glyphOf(char)?.pixels ?? [] }]], async () => {
    await call('glyph', { display: editor.display, char, pixels: [] });
  });
  element('#insert-glyph').focus();
  toast('Deleted the glyph. A page that has it shows “?”. Undo brings it back.');
}

/**
 * Picking one also loads it into the editor as a start for a glyph, unless a drawing would be lost.
 * @param {HTMLElement} button
 * @param {Glyph} glyph
 * @param {string} title
 */
function showGlyph(button, { char, pixels }, title) {
  const isUnsaved = () =>
    drawing.some(Boolean) && ![...icons, ...editor.glyphs].some((known) => known.pixels.join() === drawing.join());
  const path = pixelsOf(pixels).map(({ x, y, on }) => (on ? `M${x} ${y}h1v1h-1z` : '')).join('');

  button.setAttribute('aria-label', (button.title = title));
  find('path', SVGPathElement, button).setAttribute('d', path);
  button.onclick = () => {
    if (!isUnsaved()) draw(pixels);
    insertChar(char);
  };
}

export async function loadIcons() {
  if (icons.length > 0) return;
  ({ icons } = await call('icons'));
  renderList(element('#icons'), '#icon-item', icons, ({ char }) => char, (button, icon) => showGlyph(button, icon, icon.char));
  useArrowKeys(element('#icons'));
}

export function showGlyphs() {
  renderList(element('#glyphs'), '#glyph-item', editor.glyphs, ({ char }) => char, (item, glyph, index) => {
    const remove = element('.remove', item);

    showGlyph(element('.icon', item), glyph, `Your glyph ${index + 1}`);
    remove.hidden = Boolean(glyph.configured);
    remove.setAttribute('aria-label', (remove.title = `Delete your glyph ${index + 1}`));
    remove.onclick = handler(() => inTurn(() => deleteGlyph(glyph.char)));
  });
  useArrowKeys(element('#glyphs'));
}

draw(drawing);
element('#invert-glyph').onclick = () => draw(drawing.map((row) => row ^ FULL_ROW));
element('#erase-glyph').onclick = () => draw(drawing.map(() => 0));
element('#insert-glyph').onclick = handler(() => inTurn(insertDrawing));

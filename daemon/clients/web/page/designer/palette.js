/** The designer's icons, and its editor for a glyph of 5×8 pixels. */
import { element, find, renderList, toast, useArrowKeys } from '../dom.js';

/** @typedef {import('../daemon.js').Glyph} Glyph */

const BITS = [16, 8, 4, 2, 1]; // of a row's pixels, from the left
const FULL_ROW = 31;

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

/** @param {(pixels: number[]) => void} onInsert */
export function startGlyphEditor(onInsert) {
  draw(drawing);
  element('#invert-glyph').onclick = () => draw(drawing.map((row) => row ^ FULL_ROW));
  element('#erase-glyph').onclick = () => draw(drawing.map(() => 0));
  element('#insert-glyph').onclick = () => {
    if (drawing.some(Boolean)) onInsert(drawing);
    else toast('Click some pixels first.');
  };
}

/** @param {number[]} rows */
const pathOf = (rows) => pixelsOf(rows).map(({ x, y, on }) => (on ? `M${x} ${y}h1v1h-1z` : '')).join('');

/**
 * Picking one also loads it into the editor as a start for a glyph, unless a drawing would be lost.
 * @param {Glyph[]} icons the font's
 * @param {Glyph[]} glyphs the user's
 * @param {(char: string) => void} onPick
 */
export function showIcons(icons, glyphs, onPick) {
  const all = [...icons, ...glyphs];
  const isUnsaved = () => drawing.some(Boolean) && !all.some(({ pixels }) => pixels.join() === drawing.join());

  renderList(element('#icons'), '#icon-item', all, ({ char }) => char, (button, icon, index) => {
    const own = index >= icons.length;

    button.classList.toggle('own', own);
    button.setAttribute('aria-label', (button.title = own ? `Your glyph ${index - icons.length + 1}` : icon.char));
    find('path', SVGPathElement, button).setAttribute('d', pathOf(icon.pixels));
    button.onclick = () => {
      if (!isUnsaved()) draw(icon.pixels);
      onPick(icon.char);
    };
  });
  useArrowKeys(element('#icons'));
}

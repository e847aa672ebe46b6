/** The outlines of the fields over the preview, which select, move and resize them. */
import { ARROWS, element, make, renderList } from '../dom.js';
import { boxOf, cutToGlass, place } from './design.js';
import { edit, editor, select, selectedField } from './editor.js';

/** @typedef {import('./design.js').Field} Field */

const TITLES = { text: 'Text', bar: 'Bar', digits: 'Tall digits', graph: 'Graph', cell: 'Cell' };

const grid = element('#grid');

/** @param {Field} field */
export function titleOf(field) {
  const { row, col } = boxOf(field, editor.size);
  return `${TITLES[field.type]} at row ${row}, column ${col}`;
}

export const removeSelected = () => edit(({ fields }) => fields.splice(editor.selected, 1));

/**
 * @param {Partial<import('./design.js').Box>} change
 * @param {unknown} [group]
 */
function placeSelected(change, group) {
  const field = selectedField();
  if (field) edit(() => place(field, change, editor.size), group);
}

/** @param {MouseEvent} event */
function cellAt({ clientX, clientY }) {
  const { left, top, width, height } = grid.getBoundingClientRect();
  return {
    col: Math.floor(((clientX - left) / width) * editor.size.cols) + 1,
    row: Math.floor(((clientY - top) / height) * editor.size.rows) + 1,
  };
}

/**
 * @param {HTMLElement} outline
 * @param {number} index
 * @param {PointerEvent} start
 */
function startDrag(outline, index, start) {
  const grip = cellAt(start);
  const { row, col } = boxOf(editor.design.fields[index], editor.size);
  let last = grip;

  select(index);
  outline.setPointerCapture(start.pointerId);
  outline.onlostpointercapture = () => (outline.onpointermove = null);
  outline.onpointermove = (move) => {
    const cell = cellAt(move);

    if (cell.row === last.row && cell.col === last.col) return;
    last = cell;
    placeSelected({ row: row + cell.row - grip.row, col: col + cell.col - grip.col }, start);
  };
}

grid.addEventListener('keydown', (event) => {
  const { fields } = editor.design;
  const { row, col, width, height } = boxOf(fields[editor.selected], editor.size);
  const [right, down] = ARROWS[event.key] ?? [0, 0];

  if (event.key === 'Delete' || event.key === 'Backspace') removeSelected();
  else if (event.key === 'PageDown') select((editor.selected + 1) % fields.length);
  else if (event.key === 'PageUp') select((editor.selected || fields.length) - 1);
  else if (!right && !down) return;
  else if (event.shiftKey) placeSelected({ width: width + right, height: height + down });
  else placeSelected({ col: col + right, row: row + down });
  event.preventDefault();
});
grid.addEventListener('click', (event) => {
  if (event.target === grid) placeSelected(cellAt(event));
});

/** Only the selected field is a stop for Tab, so that passing through changes nothing. */
export function showBoxes() {
  const hadFocus = grid.contains(document.activeElement);

  grid.style.setProperty('--cols', String(editor.size.cols));
  grid.style.setProperty('--rows', String(editor.size.rows));
  renderList(grid, () => make('button', { className: 'field' }), editor.design.fields, (_, index) => index, (outline, field, index) => {
    const { row, col, width, height } = cutToGlass(boxOf(field, editor.size), editor.size);
    const isSelected = index === editor.selected;

    outline.style.gridArea = `${row} / ${col} / span ${height} / span ${width}`;
    outline.tabIndex = isSelected ? 0 : -1;
    outline.setAttribute('aria-label', titleOf(field));
    outline.setAttribute('aria-pressed', String(isSelected));
    outline.onpointerdown = (event) => startDrag(outline, index, event);
    outline.onclick = () => select(index);
    if (isSelected && hadFocus) outline.focus();
  });
  if (hadFocus && !selectedField()) element('#add-text').focus();
}

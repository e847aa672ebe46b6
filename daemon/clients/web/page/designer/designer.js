/** The page designer. The daemon draws each change with `preview`, which leaves the glass alone. */
import { call } from '../daemon.js';
import { addField, addGlyph, emptyDesign, fit, pageOf, usedGlyphs } from './design.js';
import { ARROWS, coalesce, element, find, handler, input, messageOf, renderList, setText, toast } from '../dom.js';
import { asMqtt, asOrbitalctl, asSection, callsOf } from './export.js';
import { showScreen } from '../glass.js';
import { showIcons, startGlyphEditor } from './palette.js';

/** @typedef {import('./design.js').Field} Field */

/** From the picture's edge to the middle of the gap around a cell, in the picture's own units. */
const PICTURE_MARGIN = 6.5;
const TITLES = { text: 'Text', bar: 'Bar', digits: 'Tall digits' };

const grid = element('#grid');
const textBox = input('#inspector [name=text]');
const exportBox = find('#export', HTMLTextAreaElement);
const format = find('#format', HTMLSelectElement);

let display = '';
let size = { cols: 0, rows: 0 };
/** @type {string | null} */
let baseTopic = null;
/** @type {import('../daemon.js').Glyph[]} */
let icons = [];
let design = emptyDesign();
/** @type {Field | undefined} */
let selected;

const storageKey = () => `orbitald design ${display}`;

function load() {
  try {
    design = { ...emptyDesign(), ...JSON.parse(localStorage.getItem(storageKey()) ?? '{}') };
  } catch {
    design = emptyDesign();
  }
  selected = design.fields.at(-1);
}

function save() {
  try {
    localStorage.setItem(storageKey(), JSON.stringify(design));
  } catch {
    // The browser allows no storage, so the design lasts only as long as the page.
  }
}

const preview = coalesce(async () => {
  try {
    const { fields } = pageOf(design);
    const screen = await call('preview', { display, fields, glyphs: usedGlyphs(design), svg: true });
    const [, width, height] = /viewBox="0 0 (\d+) (\d+)"/.exec(screen.svg)?.map(Number) ?? [];

    showScreen(find('#preview', HTMLImageElement), screen);
    grid.style.inset = `${(100 * PICTURE_MARGIN) / height}% ${(100 * PICTURE_MARGIN) / width}%`;
    setText(element('#design-problem'), '');
  } catch (error) {
    setText(element('#design-problem'), messageOf(error));
  }
});

/** @param {MouseEvent} event */
function cellAt({ clientX, clientY }) {
  const { left, top, width, height } = grid.getBoundingClientRect();
  return {
    col: Math.floor(((clientX - left) / width) * size.cols) + 1,
    row: Math.floor(((clientY - top) / height) * size.rows) + 1,
  };
}

/**
 * @param {Field} field
 * @param {Partial<import('./design.js').Box>} box
 */
function place(field, box) {
  Object.assign(field, box);
  changed();
}

/** @param {Field} field */
function select(field) {
  selected = field;
  showFields();
  showInspector();
}

function removeSelected() {
  design.fields = design.fields.filter((field) => field !== selected);
  selected = design.fields.at(-1);
  changed();
}

/**
 * @param {HTMLElement} box
 * @param {Field} field
 * @param {PointerEvent} event
 */
function startDrag(box, field, event) {
  const grip = cellAt(event);
  const [right, down] = [grip.col - field.col, grip.row - field.row];

  select(field);
  box.setPointerCapture(event.pointerId);
  box.onlostpointercapture = () => (box.onpointermove = null);
  box.onpointermove = (move) => {
    const cell = cellAt(move);
    const [col, row] = [cell.col - right, cell.row - down];
    if (col !== field.col || row !== field.row) place(field, { col, row });
  };
}

/**
 * @param {Field} field
 * @param {KeyboardEvent} event
 */
function onFieldKey(field, event) {
  const [right, down] = ARROWS[event.key] ?? [0, 0];

  if (event.key === 'Delete' || event.key === 'Backspace') removeSelected();
  else if (!right && !down) return;
  else if (event.shiftKey) place(field, { width: field.width + right, height: field.height + down });
  else place(field, { col: field.col + right, row: field.row + down });
  event.preventDefault();
}

function showFields() {
  grid.style.setProperty('--cols', String(size.cols));
  grid.style.setProperty('--rows', String(size.rows));
  renderList(grid, '#field-item', design.fields, (_, index) => index, (box, field) => {
    const { row, col, width, height } = field;

    box.style.gridArea = `${row} / ${col} / span ${height} / span ${width}`;
    box.setAttribute('aria-label', `${TITLES[field.type]} at row ${row}, column ${col}`);
    box.setAttribute('aria-pressed', String(field === selected));
    box.onfocus = () => select(field);
    box.onpointerdown = (event) => startDrag(box, field, event);
    box.onkeydown = (event) => onFieldKey(field, event);
  });
}

/**
 * Each control is named for a member of the field.
 * @param {EventTarget | null} [typedIn] keeps what it holds, such as a number that is half typed
 */
function showInspector(typedIn) {
  const members = new Map(Object.entries(selected ?? {}));

  if (selected?.type !== 'bar') members.delete('height');
  setText(element('#field-title'), selected ? TITLES[selected.type] : 'Field');
  element('#no-field').hidden = Boolean(selected);
  element('#remove-field').hidden = !selected;
  for (const label of element('#inspector').querySelectorAll('label')) {
    const control = /** @type {HTMLInputElement} */ (label.control);
    const value = members.get(control.name);

    label.hidden = value === undefined;
    if (typeof value === 'boolean') control.checked = value;
    else if (control !== typedIn && control.value !== String(value)) control.value = String(value ?? '');
  }
}

/** @param {Event} event */
function onInspectorInput(event) {
  const control = /** @type {HTMLInputElement} */ (event.target);
  const isNumber = control.type === 'number' || control.type === 'range';
  const value = control.type === 'checkbox' ? control.checked : isNumber ? control.valueAsNumber : control.value;

  if (!selected || Number.isNaN(value)) return;
  Object.assign(selected, { [control.name]: value });
  changed(control);
}

function showExport() {
  if (format.value === 'section') exportBox.value = asSection(design, display);
  else if (format.value === 'mqtt') exportBox.value = asMqtt(design, display, baseTopic);
  else exportBox.value = asOrbitalctl(design, display);
}

/** @param {EventTarget} [typedIn] */
function changed(typedIn) {
  design.fields.forEach((field) => fit(field, size));
  save();
  showFields();
  showInspector(typedIn);
  showIcons(icons, design.glyphs, insert);
  showExport();
  preview();
}

/** @param {string} char goes in at the caret of the selected text, or else makes a new text */
function insert(char) {
  if (selected?.type === 'text') {
    textBox.setRangeText(char, textBox.selectionStart ?? 0, textBox.selectionEnd ?? 0, 'end');
    selected.text = textBox.value;
  } else {
    selected = Object.assign(addField(design, 'text', size), { text: char });
  }
  changed();
}

async function copy() {
  exportBox.select();
  // Over plain HTTP, browsers offer only the older way.
  if (navigator.clipboard) await navigator.clipboard.writeText(exportBox.value);
  else if (!document.execCommand('copy')) throw new Error('The text is selected: copy it by hand.');
  toast('Copied.');
}

async function send() {
  for (const [method, params] of callsOf(design)) await call(method, { ...params, display });
  await call('show_page', { display, page: design.name });
  toast(`“${design.name}” is now a page of ${display}.`);
}

for (const type of /** @type {const} */ (['text', 'bar', 'digits'])) {
  element(`#add-${type}`).onclick = () => {
    selected = addField(design, type, size);
    changed();
    if (type === 'bar') return;
    textBox.focus({ preventScroll: true });
    textBox.select();
  };
}
grid.addEventListener('click', (event) => {
  if (event.target === grid) place((selected ??= addField(design, 'text', size)), cellAt(event));
});
element('#start-over').onclick = () => {
  if (design.fields.length > 0 && !confirm('Remove every field of this design?')) return;
  design.fields = [];
  removeSelected();
};
element('#remove-field').onclick = removeSelected;
element('#inspector').oninput = onInspectorInput;
element('#inspector').onchange = () => showInspector();
element('#inspector').onsubmit = (event) => event.preventDefault();
input('#page-name').oninput = () => {
  design.name = input('#page-name').value.trim();
  save();
  showExport();
};
format.onchange = showExport;
element('#copy').onclick = handler(copy);
element('#send-form').onsubmit = handler(send);
startGlyphEditor((pixels) => insert(addGlyph(design, pixels)));

const loadIcons = handler(async () => {
  ({ icons } = await call('icons'));
  showIcons(icons, design.glyphs, insert);
});

let shownFor = '';

/** @param {import('../tab.js').Context} context */
export function show({ status, broker, current: connected }) {
  const circumstances = JSON.stringify([status.name, status.model, status.cols, status.rows, broker, connected]);

  if (circumstances === shownFor) return;
  shownFor = circumstances;
  if (status.name !== display) {
    display = status.name;
    load();
    input('#page-name').value = design.name;
  }
  size = { cols: status.cols ?? 40, rows: status.rows ?? 6 }; // the daemon allows the largest until it knows
  baseTopic = broker.base_topic;
  if (connected && icons.length === 0) loadIcons();
  changed();
}

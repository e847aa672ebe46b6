/** The forms for the selected field and for the page. Each control is named for the member that it sets. */
import { element, find, make, renderList, setText } from '../dom.js';
import { removeSelected, titleOf } from './boxes.js';
import { addField, fillsThePage, place } from './design.js';
import { edit, editor, select, selectedField } from './editor.js';
import { addPicker } from './picker.js';

const fieldForm = find('#inspector', HTMLFormElement);
const pageForm = find('#page-form', HTMLFormElement);
const chooser = find('#field-chooser', HTMLSelectElement);
const graphValue = find('#graph-value', HTMLSelectElement);

/** @type {string[]} The values that a graph can show. */
let histories = [];

/**
 * @param {HTMLInputElement} control
 * @returns {string | number | boolean | undefined} undefined for the daemon's default
 */
function read(control) {
  const { value, dataset } = control;

  if (control.type === 'checkbox') return control.checked === control.defaultChecked ? undefined : control.checked;
  if ('keepEmpty' in dataset) return value;
  if (value.trim() === '') return undefined;
  return (control.type === 'number' || 'numeric' in dataset) && Number.isFinite(Number(value)) ? Number(value) : value;
}

/**
 * Leaves a control alone that already means the right thing, such as a number that is half typed.
 * @param {HTMLFormElement} form
 * @param {object} members
 */
function fill(form, members) {
  for (const control of /** @type {NodeListOf<HTMLInputElement>} */ (form.querySelectorAll('[name]'))) {
    const value = Reflect.get(members, control.name);

    if (read(control) === value) continue;
    if (control.type === 'checkbox') control.checked = value ?? control.defaultChecked;
    else if (control instanceof HTMLSelectElement) control.value = value ?? control.options[0]?.value;
    else control.value = value ?? '';
  }
}

/**
 * @param {HTMLFormElement} form
 * @param {() => object} target
 */
function follow(form, target) {
  form.oninput = (event) => {
    const control = /** @type {HTMLInputElement} */ (event.target);
    const isTyped = control instanceof HTMLTextAreaElement || control.type === 'text' || control.type === 'number';

    if (!control.name) return;
    edit(() => {
      const field = selectedField();

      Object.assign(target(), { [control.name]: read(control) });
      if (field && (control.name === 'size' || control.name === 'direction')) place(field, {}, editor.size);
    }, isTyped && `${editor.opened}/${editor.selected}/${control.name}`);
  };
}

/** @returns {HTMLInputElement | null} the first control of the selected field, which holds its text or value */
const firstControl = () => fieldForm.querySelector('.properties > :not([hidden]) [name]');

/** @param {Parameters<typeof addField>[1]} type @param {object} [members] */
function add(type, members) {
  edit((design) => {
    addField(design, type, editor.size, members);
    editor.selected = design.fields.length - 1;
  });
}

/** @param {string} char goes in at the caret of the selected text, or else makes a new text */
export function insertChar(char) {
  const box = firstControl();

  if (selectedField()?.type !== 'text' || !box) return add('text', { text: char });
  box.setRangeText(char, box.selectionStart ?? 0, box.selectionEnd ?? 0, 'end');
  box.dispatchEvent(new Event('input', { bubbles: true }));
}

/** @param {HTMLSelectElement} list @param {string[]} labels */
const showOptions = (list, labels) => renderList(list, () => make('option'), labels, (_, index) => index, setText);

/** @param {string[]} [valuesWithHistory] */
export function showInspector(valuesWithHistory = histories) {
  const field = selectedField();
  const kind = field && (fillsThePage(field) ? 'paragraph' : field.type);
  const value = String(field?.value ?? '');

  histories = valuesWithHistory;
  showOptions(chooser, editor.design.fields.map(titleOf));
  showOptions(graphValue, kind !== 'graph' || histories.includes(value) ? histories : [value, ...histories]);
  chooser.selectedIndex = editor.selected;
  element('#selection').hidden = !field;
  element('#no-field').hidden = Boolean(field);
  for (const part of /** @type {NodeListOf<HTMLElement>} */ (fieldForm.querySelectorAll('[data-for]'))) {
    part.hidden = !part.dataset.for?.split(' ').includes(kind ?? '');
  }
  fill(fieldForm, field ?? {});
  fill(pageForm, editor.design);
}

for (const type of /** @type {const} */ (['text', 'bar', 'digits', 'graph'])) {
  element(`#add-${type}`).onclick = () => {
    add(type, type === 'graph' ? { value: histories.at(0) } : {});
    firstControl()?.focus();
    if (type !== 'graph') firstControl()?.select();
  };
}
for (const box of element('#designer').querySelectorAll('[data-placeholders]')) {
  addPicker(/** @type {HTMLInputElement} */ (box), () => editor.display);
}
follow(fieldForm, () => selectedField() ?? {});
follow(pageForm, () => editor.design);
chooser.onchange = () => select(chooser.selectedIndex);
element('#remove-field').onclick = () => {
  removeSelected();
  if (!selectedField()) element('#add-text').focus();
};

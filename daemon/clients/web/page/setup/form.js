/** The form for one section. Its controls come from the schema, so a new key needs nothing here. */
import { addPicker } from '../designer/picker.js';
import { element, find, make, setText, toast } from '../dom.js';
import { changeConfig, config, managedHeading, mistakesOf, partsOf } from './config.js';
import { sampler } from './sample.js';
import { hasSection, headingLine, isHeading, withoutSection, withSection } from './text.js';

/**
 * @typedef {import('./config.js').KeySchema} KeySchema
 * @typedef {import('./config.js').Section} Section
 * @typedef {HTMLInputElement | HTMLSelectElement} Control
 *
 * @typedef {object} Subject
 * @property {string} display
 * @property {Section} section For a new one, its kind and the keys that it begins with.
 * @property {string[]} [first] The keys to show at once, besides those that are set. By default, all.
 * @property {Record<string, [value: string, label?: string][]>} suggestions By a key's format, or its name.
 */

const dialog = find('#section', HTMLDialogElement);
const form = find('form', HTMLFormElement, dialog);

/** @param {string} markdown The schema's descriptions are also the manual's. */
const plainText = (markdown) => markdown.replace(/\[([^\]]+)\]\([^)]+\)/g, '$1').replaceAll('`', '');

/** @param {KeySchema} schema */
const defaultOf = ({ default: value }) => (typeof value === 'boolean' ? (value ? 'yes' : 'no') : String(value ?? ''));

/**
 * @param {KeySchema} schema
 * @param {string} value as it is written, which need not be the usual spelling
 * @returns {Control}
 */
function controlFor(schema, value) {
  const choices = schema.type === 'boolean' ? ['yes', 'no'] : schema.enum;
  const usual = defaultOf(schema);

  if (!choices) return make('input', { value, placeholder: usual, autocomplete: 'off', autocapitalize: 'off', spellcheck: false });
  return make('select', {}, ...[...new Set(['', ...choices, value])].map((choice) =>
    make('option', { value: choice, selected: choice === value }, choice || (usual && `(${usual})`))));
}

/** @param {KeySchema} schema */
function helpFor({ description, minimum, maximum, 'x-format': format }) {
  if (format === 'duration') return `${description} Such as 90s, 5m or 2h.`;
  return minimum === undefined || maximum === undefined || maximum >= 1e9 ? description : `${description} From ${minimum} to ${maximum}.`;
}

/**
 * A control with its label, its help, and room for a mistake.
 * @param {string} label
 * @param {Control} control
 * @param {string} help
 * @param {Subject['suggestions'][string]} [suggestions]
 */
function rowFor(label, control, help, suggestions = []) {
  const id = (control.id = `section-${control.name}`);
  const options = suggestions.map(([value, text]) => make('option', { value }, text ?? ''));

  control.setAttribute('aria-describedby', `${id}-wrong ${id}-help`);
  if (options.length > 0) control.setAttribute('list', `${id}-list`);
  return make('div', { className: 'key-row' },
    make('label', { htmlFor: id }, label),
    control,
    make('p', { id: `${id}-wrong`, className: 'wrong' }),
    make('p', { id: `${id}-help`, className: 'muted' }, plainText(help)),
    make('datalist', { id: `${id}-list` }, ...options));
}

/** @param {Subject} subject The words of the heading, but for the display, which is the one that is showing. */
function nameRows({ section, suggestions }) {
  return partsOf(section.kind).flatMap((word, index) => {
    const control = controlFor({ type: 'string', description: '' }, section.names[index] ?? '');

    Object.assign(control, { name: `name-${index}`, required: true, disabled: section.fixed.length > 0 });
    return word === 'display' ? [] : [rowFor(word.toUpperCase(), control, '', suggestions[word])];
  });
}

/**
 * @param {string} key
 * @param {Subject} subject
 */
function keyRow(key, { display, section, suggestions }) {
  const { properties, patternProperties = {} } = config.kinds[section.kind].items;
  const schema = properties[key] ?? Object.entries(patternProperties).find(([pattern]) => new RegExp(pattern).test(key))?.[1] ??
    { type: 'string', description: '' };
  const file = section.fixed.find(({ keys }) => key in keys)?.file;
  const control = Object.assign(controlFor(schema, section.keys[key] ?? ''), { name: key, disabled: file !== undefined });
  const row = rowFor(key, control, file ? `Set in ${file}.` : helpFor(schema), suggestions[schema['x-format'] ?? key] ?? suggestions[key]);

  if (file || !(control instanceof HTMLInputElement)) return row;
  if (schema['x-format'] === 'template' || schema['x-format'] === 'expression') addPicker(control, () => display);
  if (section.kind === 'value' && key === 'topic') row.append(sampler(form));
  return row;
}

/** @param {Subject} subject */
function showRows(subject) {
  const { section } = subject;
  const kind = config.kinds[section.kind];
  const { properties, required = [] } = kind.items;
  const allowed = Object.keys(properties).filter((key) => kind['x-managed'] && properties[key]['x-managed'] !== false);
  const wanted = [...(subject.first ?? allowed), ...required].filter((key) => allowed.includes(key));
  const first = [...new Set([...wanted, ...Object.keys(section.keys)])];
  const rest = allowed.filter((key) => !first.includes(key));

  element('#first-keys').replaceChildren(...nameRows(subject), ...first.map((key) => keyRow(key, subject)));
  element('#other-keys').replaceChildren(...rest.map((key) => keyRow(key, subject)));
  Object.assign(element('details', form), { open: false, hidden: rest.length === 0 });
}

/** @returns {Control[]} */
const controls = () => [.../** @type {NodeListOf<Control>} */ (form.querySelectorAll('[name]'))];

/**
 * A mistake goes beside its control. One about the section as a whole, or another, goes by the buttons.
 * @param {import('./config.js').Mistake[]} mistakes
 * @param {string} heading
 */
function showMistakes(mistakes, heading) {
  const unplaced = new Set(mistakes);

  for (const control of controls()) {
    const own = mistakes.filter(({ section, key }) => isHeading(`[${section}]`, heading) && key?.toLowerCase() === control.name);

    own.forEach((mistake) => unplaced.delete(mistake));
    control.setAttribute('aria-invalid', String(own.length > 0));
    setText(element(`#${control.id}-wrong`), own.map(({ message }) => message).join('\n'));
    if (own.length > 0) control.closest('details')?.setAttribute('open', '');
  }
  setText(element('#section-wrong'), [...unplaced].map(({ section, message }) =>
    (section && !isHeading(`[${section}]`, heading) ? `[${section}]: ${message}` : message)).join('\n'));
  controls().find((control) => control.getAttribute('aria-invalid') === 'true')?.focus();
}

/**
 * @param {string} heading
 * @param {(text: string) => string} change
 * @param {string} outcome
 */
async function apply(heading, change, outcome) {
  if (form.ariaBusy === 'true') return;
  form.ariaBusy = 'true';
  try {
    await changeConfig(change);
    dialog.close();
    toast(`${outcome} ${heading}.`);
  } catch (error) {
    showMistakes(mistakesOf(error), heading);
  }
  form.ariaBusy = 'false';
}

/** @param {Subject} subject */
export function openForm(subject) {
  const { display, section } = subject;
  const { kind } = section;
  const isNew = !section.managed && section.fixed.length === 0;
  const oldHeading = managedHeading(kind, section.names);

  showRows(subject);
  showMistakes([], '');
  setText(element('h2', form), isNew ? `A new [${kind}]` : oldHeading);
  setText(element('#section-help'), plainText(config.kinds[kind].description));
  element('#save-section').hidden = !config.kinds[kind]['x-managed'];
  element('#delete-section').hidden = !section.managed;

  // Only what the user has changed is written, so the rest keeps its spelling.
  const initial = new Map(controls().map(({ name, value }) => [name, isNew ? '' : value]));

  form.onsubmit = (event) => {
    const values = new Map(controls().map(({ name, value }) => [name, value]));
    const known = section.managed?.names ?? section.names;
    const heading = headingLine(kind, partsOf(kind).map((_, index) =>
      (section.fixed.length === 0 ? values.get(`name-${index}`)?.trim() : undefined) ?? known[index] ?? display));
    const changes = [...values].filter(([name, value]) => !name.startsWith('name-') && value !== initial.get(name));

    event.preventDefault();
    apply(heading, (text) => {
      if ((isNew || heading !== oldHeading) && hasSection(text, heading)) throw new Error(`There is already a ${heading}.`);
      if (section.managed && !hasSection(text, oldHeading)) throw new Error(`${oldHeading} has been deleted elsewhere.`);
      return withSection(text, isNew ? heading : oldHeading, Object.fromEntries(changes.map(([key, value]) => [key, value || null])), heading);
    }, 'Saved');
  };
  element('#delete-section').onclick = () => {
    if (confirm(`Delete ${oldHeading} from managed.conf?`)) apply(oldHeading, (text) => withoutSection(text, oldHeading), 'Deleted');
  };
  dialog.showModal();
  controls().find(({ disabled }) => !disabled)?.focus();
}

element('.close', form).onclick = () => dialog.close();

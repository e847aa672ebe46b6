/** A page that is being designed, and how it is put to the daemon. Nothing here touches the DOM. */

/**
 * A design holds the parameters of the method `page`, with one difference: every text is a template,
 * so a plain brace is doubled. What is left out has the daemon's default.
 *
 * @typedef {object} Field
 * @property {'text' | 'bar' | 'digits' | 'graph' | 'cell'} type
 * @property {number} [row] Its top, or the foot of a graph or an upward bar.
 * @property {number} [col]
 * @property {number} [width]
 * @property {number} [height]
 * @property {string} [text]
 * @property {string | number} [value]
 * @property {string | number} [min]
 * @property {string | number} [max]
 * @property {string} [direction]
 * @property {string} [size]
 * @property {boolean} [template]
 *
 * @typedef {object} Design
 * @property {string} page Its name.
 * @property {Field[]} fields
 * @property {string} [when]
 * @property {number} [lifetime]
 * @property {boolean} [transient]
 * @property {{row: number, col: number, style: string}} [cursor]
 *
 * @typedef {{row: number, col: number, width: number, height: number}} Box `row` is its top.
 * @typedef {{cols: number, rows: number}} Size
 */

const CLOCK_WIDTH = 15; // of HH:MM in tall digits

/** @satisfies {Record<string, Field>} */
const NEW_FIELDS = {
  text: { type: 'text', text: 'Text', row: 1, width: 10 },
  bar: { type: 'bar', value: 60, row: 1, width: 10, height: 1 },
  digits: { type: 'digits', text: '{time:%H:%M}', row: 1, width: CLOCK_WIDTH },
  graph: { type: 'graph', row: 2, width: 10, height: 2 },
};

/** @param {number} value @param {number} least @param {number} most */
const clamp = (value, least, most) => Math.max(least, Math.min(value, most));

/** @param {Field} field */
const standsOnItsRow = (field) => field.type === 'graph' || field.direction === 'up';

/** @param {Field} field A text without a row is broken into lines over the whole screen. */
export const fillsThePage = (field) => field.type === 'text' && field.row === undefined;

/**
 * The cells that a field takes, which may lie outside a display that has become smaller.
 * @param {Field} field
 * @param {Size} size
 * @returns {Box}
 */
export function boxOf(field, { cols, rows }) {
  if (fillsThePage(field)) return { row: 1, col: 1, width: cols, height: rows };

  const col = field.col ?? 1;
  const rest = cols - col + 1;
  const isThin = field.type === 'cell' || field.direction === 'up';
  const width = field.width ?? (isThin ? 1 : field.type === 'digits' ? Math.min(CLOCK_WIDTH, rest) : rest);

  if (standsOnItsRow(field)) {
    const foot = field.row ?? rows;
    const height = field.height ?? foot;
    return { row: foot - height + 1, col, width, height };
  }
  const height = field.type === 'digits' ? (field.size === 'large' ? 4 : 2) : field.height ?? 1;
  return { row: field.row ?? 1, col, width, height };
}

/**
 * The part of a box that is on the glass, or else the nearest cell.
 * @param {Box} box
 * @param {Size} size
 * @returns {Box}
 */
export function cutToGlass(box, { cols, rows }) {
  const [row, col] = [clamp(box.row, 1, rows), clamp(box.col, 1, cols)];
  return { row, col, width: clamp(box.width, 1, cols - col + 1), height: clamp(box.height, 1, rows - row + 1) };
}

/**
 * Moves or resizes a field, and keeps it on the glass: its size first, then its place.
 * @param {Field} field
 * @param {Partial<Box>} change
 * @param {Size} size
 */
export function place(field, change, size) {
  if (fillsThePage(field)) return;

  const before = boxOf(field, size);
  const wanted = { ...before, ...change };
  const hasHeight = field.type === 'bar' || field.type === 'graph';
  const width = field.type === 'cell' ? 1 : clamp(wanted.width, 1, size.cols);
  const height = hasHeight ? clamp(wanted.height, 1, size.rows) : before.height;

  if (width !== before.width) field.width = width;
  if (hasHeight) field.height = height;
  field.col = clamp(wanted.col, 1, size.cols - (field.width ?? 1) + 1);
  field.row = clamp(wanted.row, 1, size.rows - height + 1) + (standsOnItsRow(field) ? height - 1 : 0);
}

/** @param {Box} a @param {Box} b */
const overlap = (a, b) =>
  a.row < b.row + b.height && b.row < a.row + a.height && a.col < b.col + b.width && b.col < a.col + a.width;

/**
 * Adds a field, at the start of a row that has room if there is one, or else wherever there is room.
 * @param {Design} design
 * @param {keyof NEW_FIELDS} type
 * @param {Size} size
 * @param {Partial<Field>} members
 */
export function addField(design, type, size, members = {}) {
  const field = { ...NEW_FIELDS[type], ...members };
  const box = cutToGlass(boxOf(field, size), size);
  const taken = design.fields.map((other) => boxOf(other, size));
  /** @type {Box[]} */
  const places = [];

  for (let col = 1; col + box.width - 1 <= size.cols; col++) {
    for (let row = 1; row + box.height - 1 <= size.rows; row++) places.push({ ...box, row, col });
  }
  place(field, places.find((each) => !taken.some((other) => overlap(each, other))) ?? box, size);
  design.fields.push(field);
}

/** @param {Field} field */
export const hasPlaceholder = ({ text, value, min, max }) =>
  [text, value, min, max].some((member) => String(member).replaceAll('{{', '').includes('{'));

/** @param {Field} field @returns {Field} */
const asTemplate = ({ template, ...field }) =>
  template || field.text === undefined ? field : { ...field, text: field.text.replace(/[{}]/g, '$&$&') };

/** @param {Field} field @returns {Field} */
export function parametersOf(field) {
  if (hasPlaceholder(field)) return { ...field, template: true };
  return field.text === undefined ? field : { ...field, text: field.text.replace(/([{}])\1/g, '$1') };
}

/**
 * Leaves out the fields that cannot be seen, and what is not the design's: how long the page has
 * left, and whose it is.
 * @param {Design} page as `get_page` gives it
 * @returns {Design}
 */
export function designOf(page) {
  const cover = page.fields.map(fillsThePage).lastIndexOf(true);
  const first = cover < 0 ? 0 : cover + Number(page.fields[cover].text === '');

  return { ...page, fields: page.fields.slice(first).map(asTemplate), lifetime: undefined, transient: undefined };
}

/**
 * The parameters of `page`. On a page of the configuration, its section would show through whatever
 * they left out, so there they begin with a blank text over the whole screen.
 * @param {Design} design
 * @param {boolean} isConfigured
 */
export function pageOf(design, isConfigured) {
  const fields = design.fields.map(parametersOf);
  return isConfigured ? { hidden: false, ...design, fields: [{ text: '' }, ...fields] } : { ...design, fields };
}

/** @param {string} _ @param {unknown} value */
const sortMembers = (_, value) =>
  value instanceof Object && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

/** @param {Design} design Equal designs give the same text. */
export const fingerprint = (design) => JSON.stringify(design, sortMembers);

/**
 * In a design of release 0.2.0, every field has a height, and its top as its row.
 * @param {{name: string, fields: (Field & Box)[]}} old
 * @returns {Design}
 */
export const designOfRelease = ({ name, fields }) => ({
  page: name,
  fields: fields.map(({ height, ...field }) => asTemplate({
    ...field,
    ...(field.type === 'bar' && { height }),
    row: field.row + (standsOnItsRow(field) ? height - 1 : 0),
  })),
});

/** A page that is being designed, and how it is put to the daemon. Nothing here touches the DOM. */

/**
 * A field's place. `row` is its top, also for an upward bar, which the daemon places by its foot.
 * @typedef {{row: number, col: number, width: number, height: number}} Box
 * @typedef {Box & ({type: 'text', text: string, align: string, scroll: boolean}
 *   | {type: 'bar', value: number, direction: string, narrow: boolean}
 *   | {type: 'digits', text: string, size: string})} Field
 * @typedef {{name: string, fields: Field[], glyphs: import('../daemon.js').Glyph[]}} Design
 * @typedef {{cols: number, rows: number}} Size
 */

const FIRST_PRIVATE_CHAR = 0xe100; // those below are left for glyphs that people number by hand
const PRIVATE_CHARS = 0xf900 - FIRST_PRIVATE_CHAR;

/** @returns {Design} */
export const emptyDesign = () => ({ name: 'design', fields: [], glyphs: [] });

/** @type {Record<Field['type'], Field>} */
const NEW_FIELDS = {
  text: { type: 'text', text: 'Text', align: 'left', scroll: true, row: 1, col: 1, width: 10, height: 1 },
  bar: { type: 'bar', value: 60, direction: 'right', narrow: false, row: 1, col: 1, width: 10, height: 1 },
  digits: { type: 'digits', text: '12:30', size: 'medium', row: 1, col: 1, width: 15, height: 2 },
};

/**
 * Makes the field fit on the glass: its size first, then its place.
 * @param {Field} field
 * @param {Size} size
 */
export function fit(field, { cols, rows }) {
  /** @param {number} value @param {number} most */
  const clamp = (value, most) => Math.max(1, Math.min(Math.round(value) || 1, most));

  if (field.type === 'text') field.height = 1;
  if (field.type === 'digits') field.height = field.size === 'large' ? 4 : 2;
  field.width = clamp(field.width, cols);
  field.height = clamp(field.height, rows);
  field.col = clamp(field.col, cols - field.width + 1);
  field.row = clamp(field.row, rows - field.height + 1);
}

/** @param {Box} a @param {Box} b */
const overlap = (a, b) =>
  a.row < b.row + b.height && b.row < a.row + a.height && a.col < b.col + b.width && b.col < a.col + a.width;

/**
 * Adds a field, at the start of a row that has room if there is one, or else wherever it fits.
 * @param {Design} design
 * @param {Field['type']} type
 * @param {Size} size
 */
export function addField(design, type, size) {
  const field = { ...NEW_FIELDS[type] };
  /** @type {Box[]} */
  const places = [];

  fit(field, size);
  for (let col = 1; col + field.width - 1 <= size.cols; col++) {
    for (let row = 1; row + field.height - 1 <= size.rows; row++) places.push({ ...field, row, col });
  }
  Object.assign(field, places.find((place) => !design.fields.some((other) => overlap(place, other))));
  design.fields.push(field);
  return field;
}

/**
 * Gives a picture a private-use character. That comes from the pixels, so that sending one design
 * does not redraw the glyphs of a page that was sent before.
 * @param {Design} design
 * @param {number[]} pixels
 */
export function addGlyph(design, pixels) {
  let hash = pixels.reduce((sum, row) => (37 * sum + row) % PRIVATE_CHARS, 0);

  for (; ; hash++) {
    const char = String.fromCodePoint(FIRST_PRIVATE_CHAR + (hash % PRIVATE_CHARS));
    const known = design.glyphs.find((glyph) => glyph.char === char);
    if (!known) design.glyphs.push({ char, pixels });
    if (!known || known.pixels.join() === pixels.join()) return char;
  }
}

/** @param {Design} design */
export const usedGlyphs = ({ fields, glyphs }) =>
  glyphs.filter(({ char }) => fields.some((field) => field.type === 'text' && field.text.includes(char)));

/**
 * The parameters of a field for the method `page`, less those that have their default.
 * @param {Field} field
 * @returns {{type: string, row: number} & Record<string, string | number | boolean | undefined>}
 */
export function parametersOf(field) {
  const { type, row, col, width, height } = field;
  /** @template T @param {T} value @param {T} usual */
  const unless = (value, usual) => (value === usual ? undefined : value);
  const place = { type, row, col: unless(col, 1), width };

  switch (field.type) {
    case 'text':
      return { ...place, text: field.text, align: unless(field.align, 'left'), scroll: unless(field.scroll, true) };
    case 'digits':
      return { ...place, text: field.text, size: field.size };
    case 'bar':
      return {
        ...place,
        row: field.direction === 'up' ? row + height - 1 : row,
        height: field.direction === 'up' ? height : unless(height, 1),
        value: field.value,
        direction: unless(field.direction, 'right'),
        narrow: unless(field.narrow, false),
      };
  }
}

/** @param {Design} design */
export const pageOf = (design) => ({ page: design.name, fields: design.fields.map(parametersOf) });

/** A design as text to paste: a section of the configuration, or commands for a shell. */
import { pageOf, parametersOf, usedGlyphs } from './design.js';

/**
 * @typedef {import('./design.js').Design} Design
 * @typedef {import('./design.js').Field} Field
 * @typedef {Extract<Field, {type: 'text'}>} TextField
 */

/** @param {string} word */
const shellQuote = (word) => (/^[\w/.-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/**
 * Private-use characters are spelt out, since they have no picture in an editor.
 * @param {object} params
 */
const jsonArgument = (params) =>
  shellQuote(JSON.stringify(params).replace(/[\ue000-\uf8ff]/g, (char) => `\\u${char.charCodeAt(0).toString(16)}`));

/**
 * @param {Design} design
 * @returns {[string, object][]} the methods to call, with their parameters
 */
export const callsOf = (design) => [
  ...usedGlyphs(design).map((glyph) => /** @type {[string, object]} */ (['glyph', glyph])),
  ['page', pageOf(design)],
];

/** @param {string} display @param {[string, object]} call */
const orbitalctlLine = (display, [method, params]) =>
  `orbitalctl --display ${shellQuote(display)} call ${method} ${jsonArgument(params)}`;

/** @param {Design} design @param {string} display */
export const asOrbitalctl = (design, display) =>
  callsOf(design).map((call) => orbitalctlLine(display, call)).join('\n');

/**
 * @param {Design} design
 * @param {string} display
 * @param {string | null} baseTopic null without a broker, which leaves the daemon's default
 */
export function asMqtt(design, display, baseTopic) {
  const base = baseTopic === null ? 'orbital/$(hostname)' : shellQuote(baseTopic);

  return callsOf(design)
    .map(([method, params]) => `mosquitto_pub -t ${base}/${display}/call/${method} -m ${jsonArgument(params)}`)
    .join('\n');
}

/**
 * A section has one text for each row, so the texts of a row are padded and joined into one.
 * @param {TextField[]} texts
 * @returns {TextField}
 */
function joinTexts(texts) {
  const col = Math.min(...texts.map((field) => field.col));
  const width = Math.max(...texts.map((field) => field.col + field.width)) - col;
  const cells = Array(width).fill(' ');

  for (const field of texts) {
    const chars = [...new Intl.Segmenter().segment(field.text)].slice(0, field.width);
    const room = field.width - chars.length;
    const indent = { right: room, center: Math.floor(room / 2) }[field.align] ?? 0;

    cells.fill(' ', field.col - col, field.col - col + field.width);
    chars.forEach(({ segment }, index) => (cells[field.col - col + indent + index] = segment));
  }
  return { ...texts[0], col, width, text: cells.join(''), align: 'left', scroll: false };
}

/**
 * Joined texts go first, since their blanks would cover a bar that lies between them.
 * @param {Field[]} fields
 */
function withOneTextPerRow(fields) {
  const texts = fields.filter((field) => field.type === 'text');
  const shared = [...new Set(texts.map(({ row }) => row))]
    .map((row) => texts.filter((field) => field.row === row))
    .filter((ofRow) => ofRow.length > 1);
  /** @type {Set<Field>} */
  const joined = new Set(shared.flat());

  return [...shared.map(joinTexts), ...fields.filter((field) => !joined.has(field))];
}

/** @param {Design} design @param {string} display */
export function asSection(design, display) {
  const lines = [`[page ${display} ${design.name}]`];
  const keys = new Set();

  for (const field of withOneTextPerRow(design.fields)) {
    const { type, row, text, value, ...options } = parametersOf(field);
    const key = `${type === 'text' ? 'row' : type}${row}`;

    if (keys.has(key)) {
      lines.push(`# Left out: the ${type} in column ${field.col}. A section can have only one ${key}.`);
      continue;
    }
    keys.add(key);
    lines.push(`${key} = ${value ?? `"${String(text).replace(/[{}]/g, '$&$&')}"`}`);
    for (const [name, option] of Object.entries(options)) {
      if (option !== undefined) lines.push(`${key}_${name} = ${option}`);
    }
  }
  for (const glyph of usedGlyphs(design)) {
    lines.push(`# Define its glyph once: ${orbitalctlLine(display, ['glyph', glyph])}`);
  }
  return lines.join('\n');
}

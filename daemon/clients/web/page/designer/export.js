/** A design as text to paste: sections of the configuration, or commands for a shell. */
import { entryLine, headingLine } from '../setup/text.js';
import { pageOf } from './design.js';

/**
 * @typedef {import('./design.js').Design} Design
 *
 * @typedef {object} Target The display that the text is for.
 * @property {string} display
 * @property {string} host The daemon's machine.
 * @property {import('../daemon.js').Broker} broker
 * @property {import('../daemon.js').Page[]} pages
 * @property {(import('../daemon.js').Glyph & {configured?: boolean})[]} glyphs
 */

/** @param {Design} design @param {Target} target Those of the configuration are there already. */
const usedGlyphs = ({ fields }, { glyphs }) =>
  glyphs.filter(({ char, configured }) => !configured && fields.some(({ text }) => text?.includes(char)));

/** @param {string} word */
const shellQuote = (word) => (/^[\w/.:-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/**
 * Private-use characters are spelt out, since they have no picture in an editor.
 * @param {object} params
 */
const jsonArgument = (params) =>
  shellQuote(JSON.stringify(params).replace(/[\ue000-\uf8ff]/g, (char) => `\\u${char.charCodeAt(0).toString(16)}`));

/**
 * @param {Design} design
 * @param {Target} target
 * @param {(method: string, argument: string) => string} lineOf
 */
function script(design, target, lineOf) {
  const isConfigured = target.pages.some(({ page, configured }) => configured && page === design.page);

  return [
    `# Run this on ${target.host}.`,
    ...usedGlyphs(design, target).map(({ char, pixels }) => lineOf('glyph', jsonArgument({ char, pixels }))),
    lineOf('page', jsonArgument(pageOf(design, isConfigured))),
    lineOf('show_page', jsonArgument({ page: design.page })),
  ].join('\n');
}

/** @param {Design} design @param {Target} target */
const asOrbitalctl = (design, target) =>
  script(design, target, (method, argument) => `orbitalctl --display ${target.display} call ${method} ${argument}`);

/** @param {Design} design @param {Target} target */
function asMqtt(design, target) {
  const { host, port, tls, base_topic: base } = target.broker;
  const server = `-h ${shellQuote(host ?? '')} -p ${port}${tls ? ' --tls-use-os-certs' : ''}`;

  if (base === null) return '# The configuration has no [mqtt] section.';
  return script(design, target, (method, argument) =>
    `mosquitto_pub ${server} -q 1 -t ${shellQuote(`${base}/${target.display}/call/${method}`)} -m ${argument}`);
}

/**
 * @param {string} kind
 * @param {string[]} names
 * @param {object} keys
 */
function section(kind, names, keys) {
  /** @param {unknown} value */
  const spell = (value) =>
    typeof value === 'boolean' ? (value ? 'yes' : 'no') : Array.isArray(value) ? value.join(' ') : String(value);
  const given = Object.entries(keys).filter(([, value]) => value !== undefined);

  return [headingLine(kind, names), ...given.map(([key, value]) => entryLine(key, spell(value)))].join('\n');
}

/** @param {string} char */
const codePointOf = (char) => `U+${char.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}`;

/**
 * What was sent to a page is drawn over a section of the same name, so the section gets a free name.
 * @param {Design} design
 * @param {Target} target
 */
function asSections(design, target) {
  const { page, fields, cursor, ...options } = design;
  const { display, pages } = target;
  const isSent = pages.some((each) => each.page === page && !each.empty && (!each.configured || each.overwritten));
  let name = page;

  for (let number = 2; isSent && pages.some((each) => each.page === name); number++) name = `${page} ${number}`;
  return [
    ...(isSent ? [`# The saved page "${page}" would hide a section of its name. Delete it once this one shows.`] : []),
    section('page', [display, name], { ...options, cursor: cursor?.style, cursor_row: cursor?.row, cursor_col: cursor?.col }),
    ...fields.map((field, index) => section('field', [display, `${name} ${index + 1}`], field)),
    ...usedGlyphs(design, target).map(({ char, pixels }) => section('glyph', [display, codePointOf(char)], { pixels })),
  ].join('\n\n');
}

/** @type {Record<string, (design: Design, target: Target) => string>} */
export const FORMATS = { sections: asSections, mqtt: asMqtt, orbitalctl: asOrbitalctl };

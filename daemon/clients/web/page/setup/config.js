/** The daemon's configuration and its schema, and how a change to managed.conf is applied. */
import { call, Refusal } from '../daemon.js';
import { messageOf } from '../dom.js';
import { headingLine } from './text.js';

/**
 * @typedef {{type: string, description: string, enum?: string[], minimum?: number, maximum?: number,
 *   default?: unknown, 'x-format'?: string, 'x-managed'?: boolean}} KeySchema
 * @typedef {{description: string, 'x-names': string[], 'x-managed': boolean, items: {required?: string[],
 *   properties: Record<string, KeySchema>, patternProperties?: Record<string, KeySchema>}}} KindSchema
 * @typedef {{kind: string, names: string[], file: string, managed: boolean, in_force: boolean,
 *   keys: Record<string, string>}} Place
 * @typedef {{file?: string, line?: number, section?: string, key?: string, message: string}} Mistake
 *
 * @typedef {object} Section It may be written in several files.
 * @property {string} kind
 * @property {string[]} names
 * @property {Record<string, string>} keys All that are in force.
 * @property {Place[]} fixed Where it is written, other than in managed.conf.
 * @property {Place} [managed]
 */

export const config = {
  /** @type {Record<string, KindSchema>} */
  kinds: {},
  /** @type {Section[]} */
  sections: [],
  /** Of managed.conf. */
  text: '',
  revision: '',
  onChange() {},
};

/** @param {string} kind What the parts of its heading stand for. The second has all words after the first. */
export function partsOf(kind) {
  const [first, ...rest] = config.kinds[kind]['x-names'];
  return [first, rest.join(' ')].filter(Boolean);
}

/** @param {string} kind */
export const belongsToDisplay = (kind) => config.kinds[kind]['x-names'][0] === 'display';

/**
 * Equal for the ways in which one section's heading can be written. Letter case does not matter in the
 * name of a display, a key or a probe.
 * @param {string} kind
 * @param {string[]} names
 */
const identityOf = (kind, names) => headingLine(kind, names.map((name, index) =>
  (index === 0 && belongsToDisplay(kind)) || ['display', 'key', 'probe'].includes(kind) ? name.toLowerCase() : name));

/** @param {string} kind @param {string[]} names */
export const findSection = (kind, names) =>
  config.sections.find((section) => identityOf(section.kind, section.names) === identityOf(kind, names));

/** @param {string} kind @param {string[]} names As managed.conf spells it, if it has that section. */
export const managedHeading = (kind, names) => headingLine(kind, findSection(kind, names)?.managed?.names ?? names);

/** @param {Place[]} places */
function gather(places) {
  /** @type {Map<string, Section>} */
  const sections = new Map();

  for (const place of places.filter(({ kind }) => kind in config.kinds)) {
    const { kind, names } = place;
    const section = sections.get(identityOf(kind, names)) ?? { kind, names, keys: {}, fixed: [] };

    section.keys = { ...place.keys, ...section.keys };
    if (place.managed) section.managed = place;
    else section.fixed.push(place);
    sections.set(identityOf(kind, names), section);
  }
  return [...sections.values()];
}

export async function loadConfig() {
  const [schema, { text, revision, sections }] = await Promise.all([call('schema'), call('get_config')]);

  config.kinds = schema.properties;
  Object.assign(config, { sections: gather(sections), text, revision });
  config.onChange();
}

/**
 * Applies a change to the newest text, so that what was saved elsewhere meanwhile stays.
 * @param {(text: string) => string} change
 */
export async function changeConfig(change) {
  await loadConfig();
  await call('set_config', { text: change(config.text), revision: config.revision });
  await loadConfig();
}

/** @param {unknown} error @returns {Mistake[]} */
export const mistakesOf = (error) =>
  (error instanceof Refusal && error.data?.mistakes) || [{ message: messageOf(error) }];

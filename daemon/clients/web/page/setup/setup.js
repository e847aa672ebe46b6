/** The Set-up tab: the sections of the configuration that concern a display, each of which opens a form. */
import { call, Refusal } from '../daemon.js';
import { coalesce, element, handler, messageOf, renderList, setText } from '../dom.js';
import { belongsToDisplay, config, loadConfig } from './config.js';
import { openForm } from './form.js';
import { setUpKeypad } from './keypad.js';
import { showSource } from './source.js';
import { headingLine } from './text.js';

/**
 * @typedef {import('./config.js').Section} Section
 *
 * @typedef {object} Group
 * @property {string} title
 * @property {string} about
 * @property {string} [kind] Without one, it has the sections that are in no other group.
 * @property {Record<string, string>} [preset] The keys that its sections have, and that a new one begins with.
 * @property {string[]} [first] The keys that its form shows at once; the others are one click away.
 */

/** @type {Group[]} */
const GROUPS = [
  { title: 'Values', kind: 'value', about: 'Readings from MQTT, a webhook or a formula, for pages and conditions.',
    first: ['topic', 'field', 'decimals', 'stale_after', 'history'] },
  { title: 'Settings', kind: 'value', about: 'Numbers, switches and choices that you change at the keypad, under Control or in Home Assistant.',
    preset: { setting: 'number' }, first: ['setting', 'default', 'min', 'max', 'step', 'unit', 'options'] },
  { title: 'Outputs', kind: 'gpo', about: 'Names and limits for the relays, and conditions that switch them.' },
  { title: 'Probes', kind: 'probe', about: 'Names for the thermometers on the display.' },
  { title: 'Keys', kind: 'key', about: 'What each key does.', first: ['name', 'action', 'role', 'gpo', 'page'] },
  { title: 'Menu items', kind: 'item', about: 'The lines of the menu. A path such as Lights/Porch makes a submenu.',
    first: ['value', 'type', 'gpo', 'page'] },
  { title: 'Thermostats', kind: 'thermostat', about: 'Heat or cool to a set point, also with no network.',
    first: ['sensor', 'heat', 'cool', 'target', 'hysteresis'] },
  { title: 'Rules', kind: 'rule', about: 'Do something when a condition becomes true, or a value arrives.' },
  { title: 'Other sections', about: '' },
];

/** @type {import('../tab.js').Context} */
let context;
/** False once the URL has changed, or the daemon has been away, since a reload may then be missed. */
let isLoaded = false;

/** @param {Section} section */
function groupOf({ kind, keys }) {
  const ofKind = GROUPS.filter((group) => group.kind === kind);
  return ofKind.find(({ preset }) => preset && Object.keys(preset).every((key) => key in keys)) ?? ofKind[0] ?? GROUPS.at(-1);
}

/** @returns {Promise<import('./form.js').Subject['suggestions']>} what exists, for the keys and headings that name it */
async function suggestions() {
  const { status: { name: display, gpo_names: outputs, keys, keypad }, values } = context;
  const [{ pages }, { probes }] = await Promise.all([
    call('pages', { display }),
    call('probes', { display }).catch(() => ({ probes: [] })), // it may have no bus
  ]);

  return {
    number: outputs.map((name, index) => [String(index + 1), name ?? '']),
    gpo: outputs.map((name, index) => [name ?? String(index + 1)]),
    letter: [...keys].map((letter) => [letter, keypad.find(({ key }) => key === letter)?.label ?? '']),
    id: probes.map(({ id, celsius }) => [id, celsius === null ? '' : `${celsius} °C`]),
    value: values.map(({ name, text }) => [name, text ?? '']),
    page: pages.map(({ page }) => [page]),
  };
}

/** @param {Section} section */
const opener = (section) => handler(async () =>
  openForm({ display: context.status.name, section, first: groupOf(section).first, suggestions: await suggestions() }));

/** @param {Section} section What it stands for now, where that is known. */
function stateOf({ kind, names, managed }) {
  const { status, values } = context;
  const value = values.find(({ name }) => name === (kind === 'thermostat' ? `${names[1]}.action` : kind === 'value' && names[0]));

  if (managed?.in_force === false) return 'left out';
  if (kind === 'gpo') return status.gpo[Number(names[1]) - 1] ? 'on' : 'off';
  return value ? value.text ?? 'missing' : '';
}

/** @param {HTMLElement} button @param {Section} section */
function showSection(button, section) {
  const { kind, names, keys, fixed } = section;
  const shown = Object.entries(keys).map(([key, value]) => (key === 'hook' ? key : `${key} = ${value}`));
  const files = fixed.map(({ file }) => file.split('/').pop());

  setText(element('span', button), groupOf(section).kind ? names.at(-1) ?? '' : headingLine(kind, names));
  setText(element('strong', button), stateOf(section));
  setText(element('small', button), [...(files.length > 0 ? [`In ${files.join(', ')}`] : []), ...shown].join(' · '));
  button.onclick = opener(section);
}

/** @param {HTMLElement} card @param {Group} group */
function showGroup(card, group) {
  const { status } = context;
  const sections = config.sections.filter((section) => groupOf(section) === group &&
    (!belongsToDisplay(section.kind) || section.names[0]?.toLowerCase() === status.name.toLowerCase()));
  const { kind, preset = {} } = group;
  const add = element('.add', card);

  setText(element('h2', card), group.title);
  setText(element('p', card), group.about);
  renderList(element('.choices', card), '#section-item', sections, (each) => headingLine(each.kind, each.names), showSection);
  add.setAttribute('aria-label', `Add to ${group.title}`);
  add.hidden = !kind;
  add.onclick = kind ? opener({ kind, names: [], keys: preset, fixed: [] }) : null;
  element('.wizard', card).hidden = kind !== 'key' || status.keys === '';
  element('.wizard', card).onclick = () => setUpKeypad(context.status);
}

const showGroups = () => renderList(element('#groups'), '#group-item', GROUPS, ({ title }) => title, showGroup);

config.onChange = () => {
  showGroups();
  showSource();
};

const load = coalesce(async () => {
  const failure = await loadConfig().catch((error) => error);
  const isDenied = failure instanceof Refusal && failure.kind === 'denied';

  element('#setup-off').hidden = !isDenied;
  element('#setup-on').hidden = isDenied || config.sections.length === 0;
  setText(element('#setup-wrong'), failure && !isDenied ? messageOf(failure) : '');
});

/** @param {import('../tab.js').Context} latest */
export function show(latest) {
  context = latest;
  element('#setup').toggleAttribute('disabled', !context.current);
  if (context.current && !isLoaded) load();
  isLoaded = context.current;
  showGroups();
}

/** @param {import('../daemon.js').DaemonEvent} event */
export function onEvent(event) {
  if (isLoaded && (event.event === 'reload' || (event.event === 'daemon' && event.problem === null))) load();
}

addEventListener('hashchange', () => (isLoaded = false));

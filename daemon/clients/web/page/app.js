/** Keeps a copy of the daemon's state from its events, and shows the display and the tab that the URL names. */
import * as control from './control/control.js';
import { recordProbe } from './control/probes.js';
import { call } from './daemon.js';
import * as designer from './designer/designer.js';
import { coalesce, element, messageOf, renderList, setText } from './dom.js';
import { showProblems } from './problems.js';
import * as setup from './setup/setup.js';
import { followEvents } from './stream.js';

/**
 * @typedef {import('./daemon.js').Status} Status
 * @typedef {import('./daemon.js').DaemonEvent} DaemonEvent
 */

/** @type {Record<string, import('./tab.js').Tab>} */
const TABS = { control, designer, setup };
const TICK_MS = 1000;
const RETRY_MS = 2000;

/** @type {Map<string, Status>} */
let displays = new Map();
/** @type {Map<string, import('./daemon.js').Value>} */
let values = new Map();
/** @type {import('./daemon.js').Broker} */
let broker = { state: 'off', problem: null, base_topic: null };
let fahrenheit = false;
/** @type {import('./problems.js').Problem | null} Why the copy is not current. */
let outage = null;
/** Whether the event stream is open, and the daemon is at its other end. */
let connected = false;
/** @type {DaemonEvent[] | null} Events that wait for the copy to be loaded, which is older. */
let backlog = null;

/** The fragment is #NAME, #NAME/TAB or #NAME/TAB/SUBJECT. */
function route() {
  const fragment = new URLSearchParams(`_=${location.hash.slice(1)}`).get('_') ?? ''; // decodes, and cannot throw
  const [name, tab, ...subject] = fragment.split('/');

  return { name, tab: Object.hasOwn(TABS, tab) ? tab : 'control', subject: subject.join('/') };
}

/** @param {string} name of the display that should be showing */
function problemsOf(name) {
  if (outage) return [outage];

  const status = displays.get(name);
  const problems = [];
  if (status && !status.online) {
    problems.push({ title: `The display ${name} is offline`, advice: status.problem ?? 'orbitald is looking for it' });
  }
  if (!status && displays.size > 0) {
    problems.push({ title: `There is no display named ${name}`, advice: 'choose one at the top of the page' });
  } else if (!status && connected && !backlog) {
    problems.push({ title: 'There is no display', advice: 'add a `[display]` section to orbitald.conf' });
  }
  if (broker.state === 'away') {
    problems.push({ title: 'The MQTT broker is away', advice: broker.problem ?? 'orbitald is connecting' });
  }
  return problems;
}

/**
 * @param {HTMLElement} link
 * @param {string} name
 * @param {string} tab
 */
function showLink(link, name, tab) {
  const current = route();

  link.setAttribute('href', tab === 'control' ? `#${name}` : `#${name}/${tab}`);
  link.setAttribute('aria-current', String(current.name === name && current.tab === tab));
}

function render() {
  const [first] = displays.keys();
  // The URL always names the display, so that no other takes its place when it goes.
  if (first && !route().name) location.replace(`#${first}${location.hash.slice(1)}`);

  const { name, tab, subject } = route();
  const status = displays.get(name);

  showProblems(problemsOf(name));
  element('#displays').hidden = displays.size < (status ? 2 : 1);
  renderList(element('#displays'), '#tab-item', [...displays.values()], (each) => each.name, (link, each) => {
    setText(link, each.name);
    link.classList.toggle('offline', !each.online || outage !== null);
    showLink(link, each.name, tab);
  });
  element('#views').hidden = !status;
  for (const each of Object.keys(TABS)) {
    element(`#${each}`).hidden = !status || each !== tab;
    showLink(element(`#to-${each}`), name, each);
  }
  document.title = status ? `${name} · orbitald` : 'orbitald';
  if (status) TABS[tab].show({ status, subject, broker, values: [...values.values()], fahrenheit, current: !outage });
}

/** @param {string} title @param {string} advice */
function reportOutage(title, advice) {
  outage = { title, advice };
  render();
}

/**
 * @template {{name: string}} T
 * @param {T[]} items
 */
const byName = (items) => new Map(items.map((item) => [item.name, item]));

const loadCopy = coalesce(async () => {
  if (!connected) return;
  backlog = [];
  try {
    const [list, all] = await Promise.all([call('list'), call('values')]);

    displays = byName(list.displays);
    values = byName(all.values);
    broker = list.broker;
    fahrenheit = list.temperature_unit === 'F';
    if (connected) outage = null;
  } catch (error) {
    if (connected) outage = { title: 'orbitald does not answer', advice: messageOf(error) };
    setTimeout(loadCopy, RETRY_MS);
  }
  backlog.forEach(apply);
  backlog = null;
  render();
});

/** @param {DaemonEvent} event */
function apply(event) {
  if (event.event === 'state') displays.set(event.name, event);
  if (event.event === 'value') values.set(event.name, event);
}

/** @param {DaemonEvent} event */
function onEvent(event) {
  if (event.event === 'probe') recordProbe(event.display, event); // for the plots, whichever tab is showing
  TABS[route().tab].onEvent?.(event);
  if (event.event === 'daemon') {
    connected = event.problem === null;
    if (event.problem === null) loadCopy();
    else reportOutage('orbitald is away', event.problem);
  } else if (event.event === 'reload' || event.event === 'broker') {
    loadCopy(); // the broker's state is also why values are missing
  } else if (backlog) {
    backlog.push(event);
  } else if (event.event !== 'screen' && event.event !== 'key') {
    apply(event);
    render();
  }
}

/** Some texts change with no event: "3 min ago", or how long an output must still wait. */
function tick() {
  const isTicking = [...values.values()].some(({ lasts }) => lasts !== undefined)
    || displays.get(route().name)?.gpo_reasons.some((reason) => /\d s\b/.test(reason ?? ''));

  if (document.hidden || outage) return;
  if (isTicking) loadCopy();
  else render();
}

addEventListener('hashchange', render);
setInterval(tick, TICK_MS);
followEvents(onEvent, (reason) => {
  connected = false;
  reportOutage('The connection to orbitald-web is lost', reason);
});

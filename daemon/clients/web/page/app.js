/** Keeps a copy of the daemon's state from its events, and shows the display and the tab that the URL names. */
import * as control from './control/control.js';
import { recordAllProbes, recordProbe } from './control/sensors.js';
import { call, followEvents } from './daemon.js';
import * as designer from './designer/designer.js';
import { coalesce, element, find, messageOf, renderList, setText } from './dom.js';
import { showProblems } from './problems.js';
import * as setup from './setup/setup.js';

/**
 * @typedef {import('./daemon.js').Status} Status
 * @typedef {import('./daemon.js').DaemonEvent} DaemonEvent
 */

/** @type {Record<string, import('./tab.js').Tab>} */
const TABS = { control, designer, setup };
const PLOT_INTERVAL_MS = 10_000;
const RETRY_MS = 2000;

/** @type {Map<string, Status>} */
let displays = new Map();
/** @type {Map<string, import('./daemon.js').Value>} */
let values = new Map();
/** @type {import('./daemon.js').Broker} */
let broker = { state: 'off', problem: null, base_topic: null };
/** @type {import('./problems.js').Problem | null} Why the copy is not current. */
let outage = null;
/** Whether the event stream is open, and the daemon is at its other end. */
let connected = false;
/** @type {DaemonEvent[] | null} Events that wait for the copy to be loaded, which is older. */
let backlog = null;

/** The fragment is #NAME, #NAME/TAB or #NAME/TAB/SUBJECT. */
function route() {
  const [name, tab, ...subject] = location.hash.slice(1).split('/');
  return {
    status: displays.get(name) ?? [...displays.values()].at(0),
    tab: Object.hasOwn(TABS, tab) ? tab : 'control',
    subject: new URLSearchParams(`subject=${subject.join('/')}`).get('subject') ?? '', // decodes, and cannot throw
  };
}

/** @param {Status | undefined} status */
function problemsOf(status) {
  if (outage) return [outage];

  const problems = [];
  if (status && !status.online) {
    const advice = status.problem ?? 'orbitald is looking for it';
    problems.push({ title: `The display ${status.name} is offline`, advice });
  }
  if (broker.state === 'away') {
    problems.push({ title: 'The MQTT broker is away', advice: broker.problem ?? 'orbitald is connecting' });
  }
  if (!status && connected) {
    problems.push({ title: 'There is no display', advice: 'add a `[display]` section to orbitald.conf' });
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
  link.setAttribute('aria-current', String(current.status?.name === name && current.tab === tab));
}

function render() {
  const { status, tab, subject } = route();

  showProblems(problemsOf(status));
  element('#displays').hidden = displays.size < 2;
  renderList(element('#displays'), '#tab-item', [...displays.values()], ({ name }) => name, (link, each) => {
    setText(link, each.name);
    link.classList.toggle('offline', !each.online || outage !== null);
    showLink(link, each.name, tab);
  });
  element('#views').hidden = !status;
  for (const each of Object.keys(TABS)) element(`#${each}`).hidden = !status || each !== tab;
  find('#control', HTMLFieldSetElement).disabled = outage !== null;
  if (!status) return;

  document.title = `${status.name} · orbitald`;
  for (const each of Object.keys(TABS)) showLink(element(`#to-${each}`), status.name, each);
  TABS[tab].show({ status, subject, broker, values: [...values.values()], current: outage === null });
}

/** @param {string} title @param {string} advice */
function reportOutage(title, advice) {
  outage = { title, advice };
  render();
}

async function fetchCopy() {
  const [list, all] = await Promise.all([call('list'), call('values')]);

  for (const { name: display } of list.displays) {
    const { probes } = await call('probes', { display }).catch(() => ({ probes: [] })); // it may have no bus
    recordAllProbes(display, probes);
  }
  displays = new Map(list.displays.map((status) => [status.name, status]));
  values = new Map(all.values.map((value) => [value.name, value]));
  broker = list.broker;
}

const loadCopy = coalesce(async () => {
  if (!connected) return;
  backlog = [];
  try {
    await fetchCopy();
    if (connected) outage = null;
  } catch (error) {
    if (connected) reportOutage('orbitald does not answer', messageOf(error));
    setTimeout(loadCopy, RETRY_MS);
  }
  const events = backlog;
  backlog = null;
  events.forEach(apply);
  render();
});

/** @param {DaemonEvent} event */
function apply(event) {
  switch (event.event) {
    case 'state':
      displays.set(event.name, event);
      break;
    case 'probe':
      recordProbe(event.display, event);
      break;
    case 'value':
      values.set(event.name, event);
      break;
    default:
      return;
  }
  render();
}

/** @param {DaemonEvent} event */
function onEvent(event) {
  TABS[route().tab].onEvent?.(event);
  if (event.event === 'daemon') {
    connected = event.problem === null;
    if (event.problem === null) loadCopy();
    else reportOutage('orbitald is away', event.problem);
  } else if (event.event === 'reload' || event.event === 'broker') {
    loadCopy(); // the broker's state is also why values are missing
  } else if (backlog) {
    backlog.push(event);
  } else {
    apply(event);
  }
}

addEventListener('hashchange', render);
document.addEventListener('visibilitychange', render);
setInterval(render, PLOT_INTERVAL_MS);
followEvents(onEvent, (reason) => {
  connected = false;
  reportOutage('The connection to orbitald-web is lost', reason);
});

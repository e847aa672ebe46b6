/** Temperatures, with a plot of what has been read while the page is open. */
import { call } from '../daemon.js';
import { element, find, handler, input, renderList, setText } from '../dom.js';
import { formatNumber, showInput, showSwitch } from './widgets.js';

/**
 * @typedef {import('../daemon.js').Probe} Probe
 * @typedef {{time: number, celsius: number | null}} Reading
 * @typedef {Probe & {readings: Reading[]}} History
 */

const MAX_READINGS = 3000;
const MIN_PLOT_CELSIUS = 1; // so that a probe's last bit does not fill the plot

/** @type {Map<string, Map<string, History>>} By display, then by id. */
const histories = new Map();

/**
 * @param {string} display
 * @param {Probe} probe
 */
export function recordProbe(display, probe) {
  /** @type {Map<string, History>} */
  const probes = histories.get(display) ?? new Map();
  const earlier = probes.get(probe.id)?.readings.slice(1 - MAX_READINGS) ?? [];
  const hasBegun = earlier.some(({ celsius }) => celsius !== null);
  const readings = hasBegun ? earlier : [];

  if (readings.at(-1)?.celsius !== probe.celsius) readings.push({ time: Date.now(), celsius: probe.celsius });
  histories.set(display, probes.set(probe.id, { ...probe, readings }));
}

/**
 * Also forgets the probes that are not among these.
 * @param {string} display
 * @param {Probe[]} probes
 */
export function recordAllProbes(display, probes) {
  histories.get(display)?.forEach((_, id, known) => {
    if (!probes.some((probe) => probe.id === id)) known.delete(id);
  });
  probes.forEach((probe) => recordProbe(display, probe));
}

/**
 * The daemon reports changes only, so each reading holds until the next. A failed one is a gap.
 * @param {Reading[]} readings
 * @param {number} low
 * @param {number} high
 */
function plotPath(readings, low, high) {
  const start = readings[0].time;
  const end = start + 1.05 * (Date.now() - start) + 1; // leaves room to see the newest
  const range = Math.max(high - low, MIN_PLOT_CELSIUS);
  /** @param {number} time */
  const x = (time) => ((100 * (time - start)) / (end - start)).toFixed(2);

  return readings.map(({ time, celsius }, index) => {
    if (celsius === null) return '';
    const y = (50 - (80 * (celsius - (low + high) / 2)) / range).toFixed(2);
    const joined = index > 0 && readings[index - 1].celsius !== null;
    return `${joined ? 'V' : `M${x(time)} `}${y}H${x(readings[index + 1]?.time ?? end)}`;
  }).join('');
}

/**
 * @param {HTMLElement} node
 * @param {History} probe
 * @param {boolean} fahrenheit
 */
function showProbe(node, { id, name, celsius, error, readings }, fahrenheit) {
  /** @param {number} degrees */
  const format = (degrees) => formatNumber(fahrenheit ? 1.8 * degrees + 32 : degrees);
  const unit = fahrenheit ? '°F' : '°C';
  const good = readings.flatMap((reading) => reading.celsius ?? []);
  const [low, high] = [Math.min(...good), Math.max(...good)];
  const since = new Date(readings[0].time).toLocaleTimeString([], { timeStyle: 'short' });
  const range = low === high ? 'steady' : `${format(low)} to ${format(high)} ${unit}`;

  setText(element('.name', node), name ?? id);
  setText(element('strong', node), celsius === null ? '–' : `${format(celsius)} ${unit}`);
  setText(element('.wrong', node), error ?? '');
  setText(element('.muted', node), good.length > 0 ? `${range} since ${since}` : '');
  find('path', SVGPathElement, node).setAttribute('d', plotPath(readings, low, high));
}

/**
 * @param {HTMLElement} node
 * @param {string} display
 * @param {History} probe
 */
function showSimulation(node, display, { id, name, celsius, readings }) {
  const slider = input('input', node);
  /** @param {number | null} degrees */
  const simulate = (degrees) => call('simulate', { display, probe: id, celsius: degrees });

  slider.setAttribute('aria-label', `Simulated temperature of ${name ?? id}`);
  showInput(slider, readings.flatMap((each) => each.celsius ?? []).at(-1) ?? 0, (degrees) => simulate(Number(degrees)));
  showSwitch(element('button', node), celsius === null, (fails) => simulate(fails ? null : slider.valueAsNumber));
}

/** @param {import('../tab.js').Context} context */
export function showProbes({ status, fahrenheit }) {
  const display = status.name;
  const probes = [...(histories.get(display)?.values() ?? [])];

  element('#probes-card').hidden = probes.length === 0 && !status.onewire;
  element('#no-probes').hidden = probes.length > 0;
  element('#probes').classList.toggle('stale', !status.online);
  renderList(element('#probes'), '#probe-item', probes, ({ id }) => id, (node, probe) => {
    showProbe(node, probe, fahrenheit);
    element('.simulation', node).hidden = status.link !== 'sim';
    if (status.link === 'sim') showSimulation(element('.simulation', node), display, probe);
  });
  element('#read-probes').onclick = handler(async () => {
    await call('probes', { display, fresh: true }); // what has changed comes as events
  });
}

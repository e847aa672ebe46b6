/** A card for each thermostat. All that it shows is in the values NAME.reading, .target, .mode and .output. */
import { call } from '../daemon.js';
import { element, find, renderList, setText } from '../dom.js';
import { showSetting } from './values.js';
import { formatNumber } from './widgets.js';

/** @typedef {import('../daemon.js').Thermostat} Thermostat */

const REPLOT_MS = 10_000;
const MIN_POINTS = 10;
const MIN_PLOT_DEGREES = 2;

/** @type {WeakMap<HTMLElement, string>} What each card's plot was drawn for. */
const plotted = new WeakMap();

/**
 * Each point holds for its part of the span. A missing one is a gap.
 * @param {(number | null)[]} points
 * @param {(degrees: number) => number} y
 */
function linePath(points, y) {
  return points.map((point, x) => {
    if (point === null) return '';
    return `${(points[x - 1] ?? null) === null ? `M${x} ` : 'V'}${y(point).toFixed(2)}h1`;
  }).join('');
}

/** @param {boolean[]} on */
const bandPath = (on) => on.map((each, x) => (each ? `M${x} 0h1v100h-1z` : '')).join('');

/**
 * @param {HTMLElement} card
 * @param {Thermostat} thermostat
 */
async function plot(card, { name, unit }) {
  const [reading, target, output] = await Promise.all(
    ['reading', 'target', 'output'].map((part) => call('history', { name: `${name}.${part}` })),
  );
  // The plot begins where the history does.
  const all = target.mean.length;
  const start = Math.max(0, Math.min(target.mean.findIndex((point) => point !== null), all - MIN_POINTS));
  const known = [...reading.mean, ...target.mean].flatMap((point) => point ?? []);
  const [low, high] = [Math.min(...known), Math.max(...known)];
  const hours = (target.span * (all - start)) / all / 3600;
  /** @param {number} degrees */
  const y = (degrees) => 50 - (80 * (degrees - (low + high) / 2)) / Math.max(high - low, MIN_PLOT_DEGREES);
  const paths = {
    heating: bandPath(output.max.slice(start).map((point) => (point ?? 0) > 0)),
    cooling: bandPath(output.min.slice(start).map((point) => (point ?? 0) < 0)),
    target: linePath(target.mean.slice(start), y),
    reading: linePath(reading.mean.slice(start), y),
  };

  find('svg', SVGSVGElement, card).setAttribute('viewBox', `0 0 ${all - start} 100`);
  for (const [part, path] of Object.entries(paths)) find(`path.${part}`, SVGPathElement, card).setAttribute('d', path);
  setText(
    element('.range', card),
    known.length > 0 ? `${formatNumber(low)} to ${formatNumber(high)} ${unit} in the last ${Math.round(hours)} h` : '',
  );
}

/** @param {import('../tab.js').Context} context */
export function showThermostats({ status, values, current }) {
  renderList(element('#thermostats'), '#thermostat-item', status.thermostats, ({ name }) => name, (card, thermostat) => {
    const { name, unit, heat, cool } = thermostat;
    const [reading, target, mode, action] = ['reading', 'target', 'mode', 'action'].map(
      (part) => values.find((value) => value.name === `${name}.${part}`),
    );
    if (!reading || !target || !mode || !action) return; // they come with the rest of a reload

    const degrees = reading.number ?? null;
    const occasion = [Math.floor(Date.now() / REPLOT_MS), target.plain, action.text].join();

    setText(element('h2', card), name);
    setText(element('.badge', card), action.text ?? '');
    element('.badge', card).className = `badge ${action.text}`;
    setText(element('strong', card), degrees === null ? '–' : `${formatNumber(degrees)} ${unit}`);
    setText(element('.wrong', card), reading.problem ?? '');
    showSetting(element('.target-editor', card), { ...target, unit }, `Set point of ${name}`);
    showSetting(element('.mode-editor', card), mode, `Mode of ${name}`);
    element('.legend .heating', card).hidden = heat === null;
    element('.legend .cooling', card).hidden = cool === null;
    if (current && !document.hidden && plotted.get(card) !== occasion) {
      plotted.set(card, occasion);
      plot(card, thermostat).catch(() => {}); // the next try is soon, and the banner explains an outage
    }
  });
}

/** Controls that show what the daemon reports, and ask it for a change. */
import { coalesce, element, handler, input, setText } from '../dom.js';

const SLIDER_REST_MS = 500; // until then, a level from the daemon may be older than the user's

/** @param {number} number */
export const formatNumber = (number) => number.toFixed(1).replace('-0.0', '0.0');

/**
 * A switch moves only once the daemon reports the change.
 * @param {HTMLElement} button
 * @param {boolean} on
 * @param {(on: boolean) => Promise<unknown>} change
 */
export function showSwitch(button, on, change) {
  button.setAttribute('aria-checked', String(on));
  button.onclick = handler(() => change(!on));
}

/** @type {WeakMap<HTMLElement, (level: number) => void>} */
const sliders = new WeakMap();

/**
 * @param {HTMLElement} label
 * @param {(level: number) => Promise<unknown>} change
 * @returns {(level: number) => void}
 */
function makeSlider(label, change) {
  const slider = input('input', label);
  const send = coalesce(handler(() => change(slider.valueAsNumber)));
  let reported = 0;
  let restTimer = 0;

  const show = (level = reported) => {
    reported = level;
    if (!restTimer) slider.value = String(level);
    setText(element('output', label), slider.value);
  };
  slider.oninput = () => {
    clearTimeout(restTimer);
    restTimer = setTimeout(() => {
      restTimer = 0;
      show();
    }, SLIDER_REST_MS);
    show();
    send();
  };
  return show;
}

/**
 * @param {HTMLElement} label holds the slider and its output
 * @param {number} level
 * @param {(level: number) => Promise<unknown>} change the first is kept for as long as the label is
 */
export function showSlider(label, level, change) {
  const show = sliders.get(label) ?? makeSlider(label, change);

  sliders.set(label, show);
  show(level);
}

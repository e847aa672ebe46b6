/** Controls that show what the daemon reports, and ask it for a change. */
import { coalesce, handler, setText } from '../dom.js';

const REST_MS = 500; // for this long after a change, the daemon's events may be older than it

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

/** @type {WeakMap<HTMLElement, (reported?: string) => void>} */
const shows = new WeakMap();

/**
 * @param {HTMLInputElement | HTMLSelectElement} box
 * @param {(value: string) => Promise<unknown>} change
 */
function bind(box, change) {
  let reported = '';
  let isEdited = false;
  let restTimer = 0;

  const show = (value = reported) => {
    reported = value;
    if (!isEdited && box.value !== value) box.value = value;
    if (box.nextElementSibling instanceof HTMLOutputElement) setText(box.nextElementSibling, box.value);
  };
  const send = coalesce(async () => {
    const sent = box.value;

    await handler(() => change(sent))();
    clearTimeout(restTimer);
    restTimer = setTimeout(() => {
      isEdited &&= box.value !== sent;
      show();
    }, REST_MS);
  });
  box.oninput = box.onchange = ({ type }) => {
    isEdited = true;
    show();
    if (type === (box.type === 'range' ? 'input' : 'change')) send();
  };
  box.onblur = () => (isEdited &&= box.value !== reported);
  return show;
}

/**
 * What the user has entered in a slider, a box or a menu stays until the daemon has answered. Then
 * the daemon's value shows, which after a refusal is the old one.
 * @param {HTMLInputElement | HTMLSelectElement} box
 * @param {string | number} reported
 * @param {(value: string) => Promise<unknown>} change the first is kept for as long as the box is
 */
export function showInput(box, reported, change) {
  if (!shows.has(box)) shows.set(box, bind(box, change));
  shows.get(box)?.(String(reported));
}

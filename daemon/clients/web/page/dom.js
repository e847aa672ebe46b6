/** Helpers for the document. Text only ever goes in as text, never as markup. */

const TOAST_MS = 5000;

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @param {ParentNode} within
 * @returns {T}
 */
export function find(selector, type, within = document) {
  const found = within.querySelector(selector);
  if (!(found instanceof type)) throw new TypeError(`no ${type.name} at ${selector}`);
  return found;
}

/** @param {string} selector @param {ParentNode} [within] */
export const element = (selector, within) => find(selector, HTMLElement, within);
/** @param {string} selector @param {ParentNode} [within] */
export const input = (selector, within) => find(selector, HTMLInputElement, within);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]> | Record<string, unknown>} properties `role`, `list`
 *   and a name with a hyphen are attributes
 * @param {(Node | string)[]} children
 */
export function make(tag, properties = {}, ...children) {
  const node = document.createElement(tag);

  for (const [name, value] of Object.entries(properties)) {
    if (/-|^role$|^list$/.test(name)) node.setAttribute(name, String(value));
    else Object.assign(node, { [name]: value });
  }
  node.append(...children);
  return node;
}

/**
 * Leaves equal text alone, so that a selection survives and a screen reader does not repeat it.
 * @param {Element} node
 * @param {string} text
 */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/**
 * Gives `parent` one copy of a template for each item. An item keeps its node, and so the focus,
 * for as long as its key stays.
 * @template T
 * @param {HTMLElement} parent
 * @param {string | (() => HTMLElement)} template its selector, or what makes a node
 * @param {readonly T[]} items
 * @param {(item: T, index: number) => string | number} keyOf
 * @param {(node: HTMLElement, item: T, index: number) => void} update
 */
export function renderList(parent, template, items, keyOf, update) {
  const keys = items.map((item, index) => String(keyOf(item, index)));
  const create = typeof template === 'function'
    ? template
    : () => document.importNode(element('*', find(template, HTMLTemplateElement).content), true);
  /** @type {Map<string, HTMLElement>} */
  const kept = new Map();

  for (const node of [...parent.children]) {
    if (node instanceof HTMLElement && keys.includes(node.dataset.key ?? '')) {
      kept.set(node.dataset.key ?? '', node);
    } else {
      node.remove();
    }
  }
  items.forEach((item, index) => {
    const node = kept.get(keys[index]) ?? create();
    node.dataset.key = keys[index];
    if (parent.children[index] !== node) parent.insertBefore(node, parent.children[index] ?? null);
    update(node, item, index);
  });
}

/** @type {Record<string, [number, number] | undefined>} Steps to the right, and down. */
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/**
 * Makes a grid of buttons one stop for Tab, within which the arrow keys move. Call it again when
 * the buttons have changed.
 * @param {HTMLElement} grid
 */
export function useArrowKeys(grid) {
  const buttons = [...grid.querySelectorAll('button')];
  /** @param {HTMLElement | undefined} stop */
  const setTabStop = (stop) => buttons.forEach((each) => (each.tabIndex = each === stop ? 0 : -1));

  setTabStop(buttons.find((each) => each === document.activeElement) ?? buttons[0]);
  for (const button of buttons) button.onfocus = () => setTabStop(button);
  grid.onkeydown = (event) => {
    const step = ARROWS[event.key];
    const from = event.target;
    if (!step || !(from instanceof HTMLElement)) return;

    /** @param {HTMLElement} to How far it is ahead, and how far aside. */
    const offsets = (to) => {
      const [x, y] = [to.offsetLeft - from.offsetLeft, to.offsetTop - from.offsetTop];
      return [x * step[0] + y * step[1], Math.abs(x * step[1] + y * step[0])];
    };
    /** @param {HTMLElement} to */
    const distance = (to) => offsets(to)[0] + 2 * offsets(to)[1];
    const [next] = buttons.filter((to) => offsets(to)[0] > 0).sort((a, b) => distance(a) - distance(b));

    event.preventDefault();
    next?.focus();
  };
}

let toastTimer = 0;

/** @param {string} text */
export function toast(text) {
  element('#toast').textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (element('#toast').textContent = ''), TOAST_MS);
}

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/**
 * An event handler that shows the user why `action` failed.
 * @param {(event?: Event) => unknown} action
 * @returns {(event?: Event) => Promise<void>}
 */
export function handler(action) {
  return async (event) => {
    if (event?.type === 'submit') event.preventDefault();
    try {
      await action(event);
    } catch (error) {
      toast(messageOf(error));
    }
  };
}

/**
 * A function that runs `task` at once or, if it is running, once more when it has finished. So
 * requests never pile up, and the last one always sees the newest state.
 * @param {() => Promise<void>} task must not throw
 */
export function coalesce(task) {
  let running = false;
  let wanted = false;

  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    while (wanted) {
      wanted = false;
      await task();
    }
    running = false;
  };
}

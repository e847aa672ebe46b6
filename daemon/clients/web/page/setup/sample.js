/** Shows a real message of a value's topic, in which the user clicks the member that the value is to take. */
import { call, Refusal } from '../daemon.js';
import { input, make, messageOf, setText, useArrowKeys } from '../dom.js';

/** @typedef {{path: string, name: string, text: string}} Member */

const PEEK_SECONDS = 3; // each request holds one of the browser's few connections
const MOST_MEMBERS = 300;

/**
 * Every number, text and truth in a payload, with the `field` that picks it.
 * @param {unknown} value
 * @returns {Member[]}
 */
function membersOf(value, path = '', name = '') {
  if (Array.isArray(value)) return value.flatMap((each, index) => membersOf(each, `${path}[${index}]`, name));
  if (value === null || typeof value !== 'object') return [{ path, name, text: String(value) }];

  return Object.entries(value).flatMap(([key, each]) => {
    const isPlain = /^[\p{L}_][\p{L}\d_-]*$/u.test(key);
    const quoted = key.includes('"') ? `['${key}']` : `["${key}"]`;
    return membersOf(each, isPlain ? `${path}${path && '.'}${key}` : path + quoted, key);
  });
}

/** @param {string} payload */
function parse(payload) {
  try {
    return JSON.parse(payload);
  } catch {
    return payload;
  }
}

/**
 * @param {string} topic
 * @param {() => boolean} isWanted
 * @returns {Promise<{topic: string, payload: string} | null>}
 */
async function nextMessage(topic, isWanted) {
  while (isWanted()) {
    try {
      return await call('peek', { topic, timeout: PEEK_SECONDS });
    } catch (error) {
      if (!(error instanceof Refusal && error.kind === 'timeout')) throw error;
    }
  }
  return null;
}

/** @param {HTMLFormElement} form of a [value] */
export function sampler(form) {
  const button = make('button', { type: 'button', id: 'listen', className: 'small' }, 'Show a message');
  const note = make('p', { className: 'muted', role: 'status' });
  const list = make('div', { id: 'members', className: 'choices' });
  let attempts = 0;

  /** @param {string} topic @param {Member} member */
  function choose(topic, { path, name }) {
    const nameBox = input('[name=name-0]', form);

    input('[name=topic]', form).value = topic;
    input('[name=field]', form).value = path;
    nameBox.value ||= (name || topic.split('/').pop() || '').replace(/[^\w-]+/g, '_');
    setText(note, `The value takes ${path || 'the whole message'}.`);
    list.replaceChildren();
    input('[name=field]', form).focus();
  }

  button.onclick = async () => {
    const filter = input('[name=topic]', form).value.trim();
    const attempt = ++attempts;
    const isWanted = () => attempt === attempts && button.checkVisibility();

    list.replaceChildren();
    setText(note, filter ? `Waiting for a message on ${filter}…` : 'Give a topic first. It may have the wildcards + and #.');
    try {
      const message = filter ? await nextMessage(filter, isWanted) : null;
      if (!message || !isWanted()) return;

      const members = membersOf(parse(message.payload));
      const cut = members.length > MOST_MEMBERS ? ` These are the first ${MOST_MEMBERS} members.` : '';

      setText(note, `A message on ${message.topic}. Click what you want of it.${cut}`);
      list.append(...members.slice(0, MOST_MEMBERS).map((member) =>
        make('button', { type: 'button', onclick: () => choose(message.topic, member) },
          make('code', {}, member.path || 'the whole message'), make('strong', {}, member.text.slice(0, 80)))));
      useArrowKeys(list);
    } catch (error) {
      if (isWanted()) setText(note, messageOf(error));
    }
  };
  return make('div', { className: 'sample' }, button, note, list);
}

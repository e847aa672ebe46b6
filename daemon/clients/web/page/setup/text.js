/** Writes the configuration's text, and changes it a line at a time, so that comments and layout stay. */

const LINE_BREAK = /\r\n|\r|\n/;
// After a kind or a key, a star says that the text which follows is a JSON string.
const HEADING = /^(?<indent>\s*)\[(?<words>\s*\w+\*[^"]*"(?:[^"\\]|\\.)*"\s*|.*?)\](?<rest>\s*[;#].*|\s*)$/;
const ENTRY =
  /^(?<indent>\s*)(?<key>\w+)(?:\*(?<starred>\s*[=:]\s*)"(?:[^"\\]|\\.)*"|(?<sign>\s*[=:]\s*)(?:".*?"|.*?))(?<rest>\s+[;#].*|\s*)$/;

/** A text that the daemon would read as something else, if it were written as it is. */
const NEEDS_QUOTES = /^$|^[\s\u200b"'‘-‟«»]|[\s\u200b]$|(^|[\s\u200b\]])[;#]|\p{Cc}/u;

/**
 * @param {string} key
 * @param {string} value
 */
export function entryLine(key, value, sign = ' = ') {
  if (!NEEDS_QUOTES.test(value)) return key + sign + value;
  return /["\p{Cc}]/u.test(value) ? `${key}*${sign}${JSON.stringify(value)}` : `${key}${sign}"${value}"`;
}

/**
 * @param {string} kind
 * @param {string[]} names none, a word, or a word and any text
 */
export function headingLine(kind, names) {
  const [word, text] = names;
  return text && NEEDS_QUOTES.test(text) ? `[${kind}* ${word} ${JSON.stringify(text)}]` : `[${[kind, ...names].join(' ')}]`;
}

/** @param {string} line A heading's words, less what only spells them: quotes, blanks and the kind's letter case. */
const wordsOf = (line) => HEADING.exec(line)?.groups?.words.trim()
  .replace(/^(\w+)\*?/, (_, kind) => kind.toLowerCase()).replace(/["\\]/g, '').replace(/\s+/g, ' ');

/** @param {string} line @param {string} heading */
export const isHeading = (line, heading) => wordsOf(line) === wordsOf(heading);

/**
 * The lines of a section: from its heading to its last key.
 * @param {string[]} lines
 * @param {string} heading
 */
function locate(lines, heading) {
  const start = lines.findIndex((line) => isHeading(line, heading));
  let end = start + 1;

  if (start < 0) return null;
  for (let at = end; at < lines.length && !HEADING.test(lines[at]); at++) {
    if (ENTRY.test(lines[at])) end = at + 1;
  }
  return { start, end };
}

/**
 * A key that is removed leaves its comment behind.
 * @param {string[]} lines of one section
 * @param {string} key
 * @param {string | null} value
 */
function setKey(lines, key, value) {
  const at = lines.findIndex((line) => ENTRY.exec(line)?.groups?.key.toLowerCase() === key.toLowerCase());
  const old = ENTRY.exec(lines[at] ?? '')?.groups;

  if (old && value !== null) lines[at] = old.indent + entryLine(old.key, value, old.sign ?? old.starred) + old.rest;
  else if (old) lines.splice(at, 1, ...(old.rest.trim() ? [old.rest.trim()] : []));
  else if (value !== null) lines.push(entryLine(key, value));
}

/**
 * Changes a section, which is added at the end if the text does not have it.
 * @param {string} text
 * @param {string} heading
 * @param {Record<string, string | null>} changes null removes a key
 * @param {string} newHeading
 */
export function withSection(text, heading, changes, newHeading = heading) {
  const lines = text.split(LINE_BREAK);
  const place = locate(lines, heading);
  const section = place ? lines.slice(place.start, place.end) : [newHeading];

  if (newHeading !== heading) section[0] = section[0].replace(HEADING, (_, indent, __, rest) => indent + newHeading + rest);
  for (const [key, value] of Object.entries(changes)) setKey(section, key, value);
  if (!place) return `${text.trimEnd()}${text.trim() ? '\n\n' : ''}${section.join('\n')}\n`;
  lines.splice(place.start, place.end - place.start, ...section);
  return lines.join('\n');
}

/**
 * Removes a section with the comments within it. Those above it may be about more than it, and stay.
 * @param {string} text
 * @param {string} heading
 */
export function withoutSection(text, heading) {
  const lines = text.split(LINE_BREAK);
  const place = locate(lines, heading);

  if (place) lines.splice(place.start, place.end - place.start + Number(lines[place.end]?.trim() === ''));
  return lines.join('\n');
}

/** @param {string} text @param {string} heading */
export const hasSection = (text, heading) => locate(text.split(LINE_BREAK), heading) !== null;

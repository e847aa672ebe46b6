/** The picture of the design. The daemon draws it with `preview`, which leaves the glass alone. */
import { call } from '../daemon.js';
import { coalesce, element, find, make, messageOf, renderList, setText } from '../dom.js';
import { showScreen } from '../glass.js';
import { titleOf } from './boxes.js';
import { parametersOf } from './design.js';
import { editor } from './editor.js';

/** @typedef {{text: string, isMistake: boolean, field?: number}} Note */

/** From the picture's edge to the middle of the gap around a cell, in the picture's own units. */
const PICTURE_MARGIN = 6.5;

const picture = find('#preview', HTMLImageElement);

/**
 * Draws all of the design that the daemon accepts, and adds a note for each part that it does not.
 * @param {string} display
 * @param {import('./design.js').Design} design
 * @param {Note[]} notes
 */
async function draw(display, { fields, when }, notes) {
  const drawn = fields.map((_, index) => index);
  /** @param {number} field @param {string} text @param {boolean} isMistake */
  const noteField = (field, text, isMistake) =>
    notes.push({ text: `${titleOf(fields[field])}: ${text}`, isMistake, field });

  for (;;) {
    try {
      const params = { display, when, fields: drawn.map((index) => parametersOf(fields[index])), svg: true };
      const screen = await call('preview', params);

      for (const number of screen.cut ?? []) noteField(drawn[number - 1], 'the text is cut. Widen it, or let it scroll.', false);
      if (screen.crowded) notes.push({ text: 'The display can show eight custom shapes at once, so some have been replaced.', isMistake: false });
      if (when) notes.push({ text: `The condition ${screen.when ? 'holds' : 'does not hold'} now.`, isMistake: false });
      return screen;
    } catch (error) {
      const [, number, aboutField] = /^fields: field (\d+): (.*)/s.exec(messageOf(error)) ?? [];
      const [, aboutWhen] = /^when: (.*)/s.exec(messageOf(error)) ?? [];

      if (number) noteField(drawn.splice(Number(number) - 1, 1)[0], aboutField, true);
      else notes.push({ text: aboutWhen ? `The condition: ${aboutWhen}` : messageOf(error), isMistake: true });
      if (!number && !(aboutWhen && when)) return null;
      if (aboutWhen) when = undefined;
    }
  }
}

export const showPreview = coalesce(async () => {
  const { display, design } = editor;
  /** @type {Note[]} */
  const notes = [];
  const screen = await draw(display, structuredClone(design), notes);

  if (display !== editor.display) return;
  picture.classList.toggle('unknown', !screen);
  if (screen) {
    const [, width, height] = /viewBox="0 0 (\d+) (\d+)"/.exec(screen.svg)?.map(Number) ?? [];

    showScreen(picture, screen);
    element('#grid').style.inset = `${(100 * PICTURE_MARGIN) / height}% ${(100 * PICTURE_MARGIN) / width}%`;
  }
  [...element('#grid').children].forEach((outline, index) => {
    outline.classList.toggle('mistaken', notes.some(({ field, isMistake }) => isMistake && field === index));
  });
  renderList(element('#design-notes'), () => make('p'), notes, (_, index) => index, (line, { text, isMistake }) => {
    line.className = isMistake ? 'wrong' : 'muted';
    setText(line, text);
  });
});

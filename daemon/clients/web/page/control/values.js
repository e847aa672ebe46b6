/** The card with the values. */
import { element, renderList, setText } from '../dom.js';

/** @param {import('../daemon.js').Value[]} values */
export function showValues(values) {
  element('#values-card').hidden = values.length === 0;
  renderList(element('#values'), '#value-item', values, ({ name }) => name, (node, value) => {
    setText(element('.name', node), value.name);
    setText(element('strong', node), value.problem ? '–' : value.text ?? '');
    setText(element('.wrong', node), value.problem ?? '');
  });
}

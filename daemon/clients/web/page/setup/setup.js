/** The Set-up tab. */
import { element, setText } from '../dom.js';

/** @param {import('../tab.js').Context} context */
export function show({ status }) {
  setText(element('#setup h2'), `Set up ${status.name}`);
}

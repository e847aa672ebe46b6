/** The cards with the settings, which can be changed here, and with the other values. */
import { call } from '../daemon.js';
import { element, find, input, renderList, setText } from '../dom.js';
import { showInput, showSwitch } from './widgets.js';

/**
 * Gives `parent` the control for a setting of that kind.
 * @param {HTMLElement} parent
 * @param {import('../daemon.js').Value} setting
 * @param {string} label
 */
export function showSetting(parent, setting, label) {
  const { name, setting: kind, plain = '', min, max, step, options = [], unit } = setting;
  /** @param {string} value */
  const change = (value) => call('value', { name, value });

  renderList(parent, `#${kind}-setting`, [setting], () => `${name} ${kind}`, (node) => {
    element('input, select, [role=switch]', node).setAttribute('aria-label', label);
    if (kind === 'switch') return showSwitch(element('button', node), plain === 'ON', (on) => change(on ? 'ON' : 'OFF'));

    const box = kind === 'choice' ? find('select', HTMLSelectElement, node) : input('input', node);
    renderList(box, '#option-item', options, String, setText);
    if (kind === 'number') {
      Object.assign(box, { min, max, step });
      setText(element('.muted', node), unit ?? '');
    }
    for (const button of node.querySelectorAll('button')) {
      button.onclick = () => {
        input('input', node).stepUp(Number(button.value));
        box.dispatchEvent(new Event('change'));
      };
    }
    showInput(box, plain, change);
  });
}

/** @param {import('../tab.js').Context} context */
export function showValues({ status, values }) {
  const own = values.filter(({ name }) => !status.thermostats.some((each) => name.startsWith(`${each.name}.`)));
  const settings = own.filter((value) => value.setting && value.display === status.name);
  const readings = own.filter((value) => !value.setting);

  element('#settings-card').hidden = settings.length === 0;
  renderList(element('#settings'), '#setting-item', settings, ({ name }) => name, (node, setting) => {
    setText(element('.name', node), setting.name);
    showSetting(element('.editor', node), setting, setting.name);
  });
  element('#values-card').hidden = readings.length === 0;
  renderList(element('#values'), '#value-item', readings, ({ name }) => name, (node, value) => {
    setText(element('.name', node), value.name);
    setText(element('strong', node), value.problem ? '–' : [value.text, value.unit].filter(Boolean).join(' '));
    setText(element('.wrong', node), value.problem ?? '');
  });
}

/** The Designer tab. It keeps its parts in step with the editor, and the editor with the daemon. */
import { coalesce, element, find, handler, toast } from '../dom.js';
import { showBoxes } from './boxes.js';
import { hasPlaceholder } from './design.js';
import { editor, inTurn, openDisplay, openPage, refresh, takeStep } from './editor.js';
import { FORMATS } from './export.js';
import { showInspector } from './inspector.js';
import { showPages } from './pages.js';
import { loadIcons, showGlyphs } from './palette.js';
import { fetchPlaceholders } from './picker.js';
import { showPreview } from './preview.js';

const LIVE_PREVIEW_MS = 1000;
const LARGEST = { cols: 40, rows: 6 }; // what the daemon allows until it knows the display

const tab = element('#designer');
const exportBox = find('#export', HTMLTextAreaElement);
const format = find('#format', HTMLSelectElement);

/** @type {import('../tab.js').Context} */
let context;
let host = location.hostname;
/** What the tab was last shown for. It is forgotten when the URL changes, since events may then be missed. */
let circumstances = '';
/** The page that the URL last named. */
let subject = '';

function showExport() {
  const design = { ...editor.design, page: editor.design.page.trim() || 'design' };
  const text = FORMATS[format.value](design, { ...editor, host, broker: context.broker });

  if (exportBox.value !== text) exportBox.value = text;
}

editor.onChange = () => {
  showPages();
  showBoxes();
  showInspector();
  showGlyphs();
  showExport();
  showPreview();
  for (const [direction, steps] of Object.entries(editor.steps)) {
    element(`#${direction}`).setAttribute('aria-disabled', String(steps.length === 0));
  }
};

/** A failure is left to the banner and the preview to explain. */
const catchUp = coalesce(() => inTurn(async () => {
  if (context.status.name !== editor.display) await openDisplay(context.status.name);
  if (context.subject && context.subject !== subject) await openPage(context.subject);
  subject = context.subject;
  await refresh();
}).catch(showPreview));

async function loadConstants() {
  const [placeholders] = await Promise.all([fetchPlaceholders(context.status.name), loadIcons()]);

  host = placeholders.find(({ placeholder }) => placeholder === '{host}')?.text ?? host;
  showExport();
}

/** @param {import('../tab.js').Context} latest */
export function show(latest) {
  const { status, values, current } = (context = latest);
  const histories = values.filter(({ history }) => history).map(({ name }) => name);
  const now = JSON.stringify([status.name, status.model, status.cols, status.rows, latest.broker, histories, current]);

  if (now === circumstances) return;
  circumstances = now;
  editor.size = { cols: status.cols ?? LARGEST.cols, rows: status.rows ?? LARGEST.rows };
  showInspector(histories);
  catchUp();
  if (current) loadConstants().catch(() => null);
}

/** @param {import('../daemon.js').DaemonEvent} event */
export function onEvent(event) {
  const isOurs = event.event === 'state' && event.name === editor.display;

  if (context && (isOurs || event.event === 'reload' || event.event === 'daemon')) catchUp();
}

async function copy() {
  exportBox.select();
  // Over plain HTTP, browsers offer only the older way.
  if (navigator.clipboard) await navigator.clipboard.writeText(exportBox.value);
  else if (!document.execCommand('copy')) throw new Error('The text is selected: copy it by hand.');
  toast('Copied.');
}

format.onchange = showExport;
element('#copy').onclick = handler(copy);
element('#undo').onclick = handler(() => takeStep('undo'));
element('#redo').onclick = handler(() => takeStep('redo'));
addEventListener('keydown', (event) => {
  const key = event.key.toLowerCase();

  if (tab.hidden || document.querySelector('dialog[open]') || !(event.ctrlKey || event.metaKey)) return;
  if (key !== 'z' && key !== 'y') return;
  event.preventDefault();
  element(key === 'y' || event.shiftKey ? '#redo' : '#undo').click();
});
addEventListener('hashchange', () => (circumstances = subject = ''));
setInterval(() => {
  const { fields, when } = editor.design;
  const isLive = when || fields.some((field) => field.type === 'graph' || hasPlaceholder(field));

  if (isLive && !tab.hidden && !document.hidden) showPreview();
}, LIVE_PREVIEW_MS);

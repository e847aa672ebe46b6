/**
 * What app.js expects of a tab. The tab NAME is the folder NAME/, with the module NAME.js, the styles
 * NAME.css, and NAME.html, whose outer element has the id NAME. It makes its calls with daemon.js.
 *
 * @typedef {object} Context
 * @property {import('./daemon.js').Status} status Of the display that the URL names.
 * @property {string} subject What follows #DISPLAY/TAB/ in the URL, such as a page's name; or empty.
 * @property {import('./daemon.js').Broker} broker
 * @property {import('./daemon.js').Value[]} values
 * @property {boolean} fahrenheit Whether the owner reads temperatures in °F.
 * @property {boolean} current False while the daemon is away, when all this is the last that was known.
 *
 * @typedef {object} Tab
 * @property {(context: Context) => void} show Called while the tab is showing, whenever the context
 *   may have changed. That is often, so it must be cheap and leave the user's typing alone.
 * @property {(event: import('./daemon.js').DaemonEvent) => void} [onEvent] Gets the events of every
 *   display, while the tab is showing.
 */
export {};

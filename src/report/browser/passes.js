// The passes view of the inspect page: replays the edits that inspect-page/pass-history.ts recorded,
// and shows what one pass changed in the chosen function.

/** @typedef {[text: string, line: number]} Line */
/** Keep n lines, drop -n lines, or add a line. @typedef {number | Line} Edit */
/** @typedef {{ steps: { name: string, summary: string }[], functions: [number, Edit[]][][] }} Passes */
/** @typedef {{ line: Line, change: '' | 'added' | 'removed' }} Row */

const CONTEXT_LINES = 3;

/** @param {string} selector */
function find(selector) {
  return /** @type {HTMLInputElement} */ (document.querySelector(selector));
}

/** @param {string} tag @param {string} className @param {...(string | Node)} content */
function make(tag, className, ...content) {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...content);
  return element;
}

/** @param {Row[]} before @param {Edit[]} edits */
function applied(before, edits) {
  const lines = before.filter(({ change }) => change !== 'removed').map(({ line }) => line);
  let read = 0;
  return edits.flatMap(
    /** @returns {Row[]} */ (edit) => {
      if (typeof edit !== 'number') return [{ line: edit, change: 'added' }];
      const change = edit < 0 ? 'removed' : '';
      return lines.slice(read, (read += Math.abs(edit))).map((line) => ({ line, change }));
    },
  );
}

/** @param {Map<number, Edit[]>} changes @param {number} step */
function rowsAfter(changes, step) {
  /** @type {Row[]} */
  let rows = [];
  for (const [at, edits] of changes) if (at <= step) rows = applied(rows, edits);
  return step > 0 && changes.has(step) ? rows : applied(rows, [Infinity]);
}

const shown = { function: '', step: 0, line: '' };
/** @type {Passes | undefined} */
let passes;

/** @param {Row} row */
function rowElement({ line: [text, key], change }) {
  const element = make('p', change, text.endsWith(':') ? make('b', '', text) : text);
  if (key) element.dataset.line = String(key);
  element.classList.toggle('chosen', String(key) === shown.line);
  return element;
}

/** Long stretches with no change are folded, until they are asked for. @param {Row[]} rows */
function listing(rows) {
  const whole = find('#whole').checked || rows.every(({ change }) => !change);
  const near = (/** @type {number} */ k) =>
    rows.slice(Math.max(0, k - CONTEXT_LINES), k + CONTEXT_LINES + 1).some(({ change }) => change);
  const fragment = new DocumentFragment();
  for (let start = 0, end = 0; start < rows.length; start = end) {
    while (!whole && end < rows.length && !near(end)) end++;
    if (end - start <= 1) {
      fragment.append(rowElement(rows[start]));
      end = start + 1;
      continue;
    }
    const hidden = rows.slice(start, end);
    const fold = make('button', 'fold', `${hidden.length} unchanged lines`);
    fold.addEventListener('click', () => fold.replaceWith(listing(hidden)));
    fragment.append(fold);
  }
  return fragment;
}

/** @param {Edit[] | undefined} edits */
function tally(edits) {
  if (!edits) return [];
  const added = edits.filter((edit) => typeof edit !== 'number').length;
  let removed = 0;
  for (const edit of edits) if (typeof edit === 'number' && edit < 0) removed -= edit;
  return [make('span', 'quiet', `+${added} −${removed}`)];
}

function draw() {
  const { steps, functions } = /** @type {Passes} */ (
    passes ??= JSON.parse(find('#history').textContent ?? '')
  );
  const changes = new Map(functions[Number(shown.function)]);
  const buttons = steps.flatMap(({ name }, step) => {
    if (!changes.has(step) && !find('#idle').checked) return [];
    const button = make(
      'button',
      changes.has(step) ? '' : 'quiet',
      name,
      ...tally(step > 0 ? changes.get(step) : undefined),
    );
    button.ariaPressed = String(step === shown.step);
    button.addEventListener('click', () => {
      shown.step = step;
      draw();
      find('#steps [aria-pressed="true"]').focus({ preventScroll: true });
    });
    return button;
  });
  find('#steps .content').replaceChildren(...buttons);
  const { name, summary } = steps[shown.step];
  const idle = changes.has(shown.step) ? '' : ' (no change here)';
  find('#step').textContent = `${name}: ${summary}${idle}`;
  find('#changes .content').replaceChildren(listing(rowsAfter(changes, shown.step)));
  find('#changes .content').scrollTop = 0;
}

document.addEventListener('choice', (event) => {
  const { view, line } = /** @type {CustomEvent} */ (event).detail;
  shown.line = line;
  if (view !== 'passes' || shown.function === find('#function').value) return;
  shown.function = find('#function').value;
  draw();
});
for (const box of [find('#idle'), find('#whole')]) box.addEventListener('change', draw);

find('#steps').addEventListener('keydown', (event) => {
  const current = find('#steps [aria-pressed="true"]');
  const next = { ArrowUp: current?.previousSibling, ArrowDown: current?.nextSibling }[event.key];
  if (!(next instanceof HTMLElement)) return;
  event.preventDefault();
  next.scrollIntoView({ block: 'nearest' });
  next.click();
});

// Links the panes of the inspect page. A source line has a key, and whatever came from that line
// lists the key in `data-line`. The address holds the view, function and line, so a reload keeps them.

/** @param {string} selector @param {ParentNode} [root] */
function all(selector, root = document) {
  return /** @type {HTMLElement[]} */ ([...root.querySelectorAll(selector)]);
}

for (const template of all('[data-packed]')) {
  const bytes = Uint8Array.from(atob(template.dataset.packed ?? ''), (byte) => byte.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
  template.outerHTML = await new Response(stream).text();
}

const chooser = /** @type {HTMLSelectElement} */ (all('#function')[0]);
const [status] = all('#status');
const hint = status.textContent ?? '';
const state = { view: 'code', line: '' };

/** Scrolls only the element's own pane, and only if it must. @param {Element | undefined} element */
function reveal(element, toTop = false) {
  const pane = element?.closest('.content');
  if (!element || !pane) return;
  const [box, frame] = [element.getBoundingClientRect(), pane.getBoundingClientRect()];
  if (toTop) pane.scrollTop += box.top - frame.top;
  else if (box.top < frame.top + 24 || box.bottom > frame.bottom)
    pane.scrollTop += box.top - frame.top - frame.height / 4;
}

function remember() {
  const name = chooser.selectedOptions[0]?.dataset.name ?? '';
  history.replaceState(null, '', `#${new URLSearchParams({ ...state, function: name })}`);
  document.dispatchEvent(new CustomEvent('choice', { detail: state }));
}

/** @param {Element} element */
function functionOf(element) {
  return element.closest('[data-function]')?.getAttribute('data-function') ?? chooser.value;
}

/** @param {string} index */
function showFunction(index) {
  chooser.value = index;
  for (const part of all('[data-function]')) part.hidden = part.dataset.function !== index;
}

/** @param {HTMLElement | undefined} element A function's entry in the list, or a card. */
function firstLine(element) {
  return Number(element?.dataset.from);
}

/** The one that starts last, at or before a line. @param {HTMLElement[]} elements @param {string} key */
function holding(elements, key) {
  const earlier = elements.filter((element) => firstLine(element) <= Number(key));
  return earlier.sort((a, b) => firstLine(b) - firstLine(a)).at(0);
}

/** Brings up the card for a line, or else the first of its function. @param {string} key */
function revealCards(key) {
  const start = firstLine(holding([...chooser.options], key));
  for (const pane of all('#decisions, #schedules')) {
    const cards = all('article', pane).filter((card) => firstLine(card) >= start);
    reveal(holding(cards, key) ?? cards[0], true);
  }
}

/** Of a line's code, that in a region matters most. */
function revealChosen() {
  for (const pane of all('.pane')) {
    const chosen = all('.chosen', pane).filter((element) => functionOf(element) === chooser.value);
    reveal(chosen.find((element) => element.closest('.run')) ?? chosen[0]);
  }
}

/** @param {string} view */
function showView(view) {
  state.view = view;
  for (const tab of all('[data-view]')) tab.ariaPressed = String(tab.dataset.view === view);
  for (const each of all('.view')) each.hidden = each.id !== `view-${view}`;
}

/** Says which functions have code for the chosen line. @param {string[]} homes */
function describeChoice(homes) {
  const buttons = homes.map((index) => {
    const button = Object.assign(document.createElement('button'), { className: 'link' });
    button.textContent = chooser.options[Number(index)].dataset.name ?? '';
    button.dataset.home = index;
    return button;
  });
  const words = homes.length > 0 ? 'This line has code in' : 'This line has no code of its own.';
  status.replaceChildren(state.line ? words : hint, ...buttons);
}

/** Marks a line everywhere, in a function that has code for it. @param {string} key */
function chooseLine(key) {
  state.line = key;
  for (const element of all('.chosen')) element.classList.remove('chosen');
  const linked = key ? all(`:is(p, g)[data-line~="${key}"]`) : [];
  for (const element of linked) element.classList.add('chosen');
  const code = linked.filter((element) => element.closest('#view-code'));
  const homes = [...new Set(code.map(functionOf))];
  describeChoice(homes);
  return homes;
}

/** @param {string} key @param {Element} [from] The pane that holds this is left where it is. */
function followLine(key, from) {
  const pane = from?.closest('.content');
  const scrolled = pane?.scrollTop ?? 0;
  const homes = chooseLine(key);
  const stays = from?.closest('#changes') || homes.includes(chooser.value);
  const own = holding([...chooser.options], key)?.getAttribute('value') ?? chooser.value;
  if (!stays) showFunction(homes.length === 0 || homes.includes(own) ? own : homes[0]);
  revealChosen();
  revealCards(key);
  if (pane) pane.scrollTop = scrolled;
}

/** @param {string} id */
function followRegion(id) {
  const runs = all(`[data-run="${id}"]`);
  const [card] = all(`#region-${id}`);
  const key = card?.closest('article')?.dataset.from ?? '';
  if (state.view !== 'flow') showView('code');
  if (runs.length > 0) showFunction(functionOf(runs[0]));
  chooseLine('');
  reveal(all(`#source [data-line="${key}"]`)[0]);
  for (const pane of all('#ir, #assembly'))
    reveal(
      runs.find((run) => pane.contains(run)),
      true,
    );
  reveal(all(`#graph [data-cluster="${id}"]`)[0], true);
  reveal(card, true);
}

/** Opens the IR of a node of the graph. @param {HTMLElement} node */
function followNode(node) {
  const row = all(`#ir [data-function="${chooser.value}"] p`)[Number(node.dataset.row)];
  showView('code');
  followLine(row.dataset.line ?? '');
  reveal(row, true);
}

function revealFunction() {
  const key = chooser.selectedOptions[0]?.dataset.from ?? '';
  for (const pane of all('.view .content')) pane.scrollTop = 0;
  reveal(all(`#source [data-line="${key}"]`)[0]);
  revealCards(key);
}

document.addEventListener('click', ({ target }) => {
  const linked = '[data-view], [data-home], [data-region], [data-line]';
  const element = /** @type {HTMLElement | null} */ (
    /** @type {Element} */ (target).closest(linked)
  );
  if (!element) return;
  const { view, home, region, row, line = '' } = element.dataset;
  if (view) showView(view);
  else if (home) showFunction(home);
  else if (region) followRegion(region);
  else if (row) followNode(element);
  else followLine(line, element);
  if (view || home) revealChosen();
  if (view && state.line) revealCards(state.line);
  remember();
});

chooser.addEventListener('change', () => {
  showFunction(chooser.value);
  chooseLine('');
  revealFunction();
  remember();
});

all('#source .content')[0].addEventListener('keydown', (event) => {
  const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  const key = String(Number(state.line) + (step ?? NaN));
  if (all(`#source [data-line="${key}"]`).length === 0) return;
  event.preventDefault();
  followLine(key);
  remember();
});

const wanted = new URLSearchParams(location.hash.slice(1));
const named = [...chooser.options].find(({ dataset }) => dataset.name === wanted.get('function'));
showFunction(named?.value ?? chooser.value);
showView(
  all('[data-view]').find(({ dataset }) => dataset.view === wanted.get('view'))?.dataset.view ??
    'code',
);
revealFunction();
if (/^\d+$/.test(wanted.get('line') ?? '')) followLine(wanted.get('line') ?? '');
if (location.hash) remember();

import { choice, choices, choose, follow } from './address.js';
import { find, findAll, headingsOver, openerIn, outcomeOf } from './dom.js';

const filterNames = ['q', 'show', 'level', 'client'];
const searchTexts = new WeakMap<Element, string>();

function searchTextOf(source: Element, parts: () => (Node | undefined)[]): string {
  let text = searchTexts.get(source);
  if (text === undefined) {
    text = parts()
      .map((part) => part?.textContent)
      .join('\n')
      .toLowerCase();
    searchTexts.set(source, text);
  }
  return text;
}

function hasWords(row: HTMLTableRowElement, openers: HTMLElement[], words: string[]): boolean {
  if (words.length === 0) return true;
  const searched = (fragment: DocumentFragment): Node[] =>
    findAll('[data-searched], .differences tbody', fragment);
  const texts = [
    searchTextOf(row, () => [row.cells[0], ...searched(find<HTMLTemplateElement>('template', row).content)]),
    ...openers.map((opener) => searchTextOf(opener, () => searched(outcomeOf(opener)))),
  ];
  return words.every((word) => texts.some((text) => text.includes(word)));
}

function hasResult(openers: HTMLElement[], show: string): boolean {
  const statuses = openers.map((opener) => opener.classList[1]);
  if (show === 'failing') return statuses.includes('fail') || statuses.includes('known');
  if (show === 'differs') return new Set(statuses.map((one) => (one === 'known' ? 'fail' : one))).size > 1;
  return show === '' || statuses.includes(show);
}

const groupsIn = (table: Element): HTMLTableSectionElement[] => findAll('tbody[data-group]', table);
const groupName = (group: HTMLElement): string => group.dataset['group'] ?? '';
const toggleOf = (group: Element): HTMLElement => find('[aria-expanded]', group);
const isOpen = (group: Element): boolean => toggleOf(group).ariaExpanded === 'true';

/** Groups start closed, except while a filter narrows their rows. The address lists the exceptions. */
function exceptionsIn(table: Element): 'open' | 'closed' {
  return table.id === 'case-table' && (choice('q').trim() || choice('show')) ? 'closed' : 'open';
}

function setOpen(table: Element, groups: HTMLElement[], open: boolean): void {
  const list = exceptionsIn(table);
  const names = groups.map(groupName);
  const others = choices(list).filter((name) => !names.includes(name));
  choose({ [list]: open === (list === 'open') ? [...others, ...names] : others });
}

/** Shows the matching rows of open groups, and returns how many match. */
function showRows(table: Element, matches: (row: HTMLTableRowElement) => boolean): number {
  const list = exceptionsIn(table);
  let total = 0;
  for (const group of groupsIn(table)) {
    const open = choices(list).includes(groupName(group)) === (list === 'open');
    const rows = [...group.rows].slice(1);
    const matching = new Set(rows.filter(matches));
    for (const row of rows) row.hidden = !(open && matching.has(row));
    toggleOf(group).ariaExpanded = String(open);
    group.hidden = rows.length > 0 && matching.size === 0;
    if (table.id === 'case-table') {
      find('.note', group).textContent =
        `${matching.size < rows.length ? `${matching.size} of ` : ''}${rows.length}`;
    }
    total += matching.size;
  }
  return total;
}

function showClient(table: HTMLTableElement, client: string): void {
  if ((table.dataset['client'] ?? '') === client) return;
  table.dataset['client'] = client;
  const shown = headingsOver(table).map(
    (heading, at) => at === 0 || !client || heading.dataset['column'] === client,
  );
  for (const row of table.rows) for (const cell of row.cells) cell.hidden = !shown[cell.cellIndex];
}

function showCases(table: HTMLTableElement, form: HTMLFormElement): void {
  // Read back from the controls, so that a value which they do not offer filters nothing.
  const [search = '', show = '', level = '', client = ''] = filterNames.map((name) => {
    const control = find<HTMLInputElement | HTMLSelectElement>(`[name=${name}]`, form);
    if (control.value !== choice(name)) control.value = choice(name);
    if (control instanceof HTMLSelectElement && control.selectedIndex < 0) control.selectedIndex = 0;
    return control.value;
  });
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  for (const one of findAll<HTMLTableElement>('table.clients')) showClient(one, client);
  const matching = showRows(table, (row) => {
    if (level && row.dataset['level'] !== level) return false;
    if (!show && words.length === 0) return true;
    const openers = [...row.cells].flatMap((cell) => (cell.hidden ? [] : (openerIn(cell) ?? [])));
    return hasResult(openers, show) && hasWords(row, openers, words);
  });
  const all = table.querySelectorAll('[data-row]').length;
  find('#matches').textContent =
    matching === all
      ? ''
      : `${matching || 'None'} of ${all} cases ${matching > 1 ? 'match' : 'matches'}. Totals count them all.`;
  find('#expand').textContent = allOpen(table) ? 'Close all' : 'Open all';
}

function allOpen(table: Element): boolean {
  return groupsIn(table).every(isOpen);
}

function startForm(table: HTMLTableElement): void {
  const form = find<HTMLFormElement>('#filters');
  form.addEventListener('submit', (event) => event.preventDefault());
  form.addEventListener('input', ({ target }) => {
    const { name, value } = target as HTMLInputElement;
    choose({ [name]: value, closed: [] });
  });
  find('#expand').addEventListener('click', () => setOpen(table, groupsIn(table), !allOpen(table)));
  find('#clear').addEventListener('click', () => {
    choose(Object.fromEntries([...filterNames, 'open', 'closed'].map((name) => [name, ''])));
  });
  follow(() => showCases(table, form));
}

export function startFilters(): void {
  for (const table of findAll<HTMLTableElement>('table.clients')) {
    for (const group of groupsIn(table)) {
      find('tr', group).addEventListener('click', () => setOpen(table, [group], !isOpen(group)));
    }
    if (table.id === 'case-table') startForm(table);
    else follow(() => showRows(table, () => true));
  }
}

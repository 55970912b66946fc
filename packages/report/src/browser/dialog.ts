import { choice, choose, follow } from './address.js';
import { find, findAll, headingsOver, openerIn, outcomeOf } from './dom.js';

const dialog = find<HTMLDialogElement>('dialog');
const rowsByKey = new Map(findAll<HTMLTableRowElement>('[data-row]').map((row) => [row.dataset['row'], row]));
let shownRow: HTMLTableRowElement | undefined;

function columnButton(column: string, opener: HTMLElement): HTMLElement {
  const source = opener.querySelector('.symbol') ?? opener;
  const sign = Object.assign(document.createElement('span'), {
    className: source.className,
    textContent: source.textContent,
    ariaHidden: 'true',
  });
  const button = document.createElement('button');
  button.value = column;
  button.ariaLabel = `${column}: ${opener.ariaLabel}`;
  button.append(sign, ` ${column}`);
  button.addEventListener('click', () => choose({ cell: column }));
  return button;
}

function showRow(row: HTMLTableRowElement): void {
  const title = row.querySelector('.title')?.textContent;
  find('#dialog-title').textContent = title ?? choice('case');
  find('#dialog-id').textContent = title === undefined ? '' : choice('case');
  find('#about').replaceChildren(row.querySelector('template')?.content.cloneNode(true) ?? '');
  const buttons = headingsOver(row).flatMap((heading, at) => {
    const opener = openerIn(row.cells[at]);
    return opener ? [columnButton(heading.dataset['column'] ?? '', opener)] : [];
  });
  find('#columns').replaceChildren(...buttons);
}

function showCommand(name: string, selection: string | undefined, words: string): void {
  const box = find(`#${name}-command`);
  box.hidden = selection === undefined;
  find('code', box).textContent = `parsec-conformance ${name} ${words}`;
  find('button', box).textContent = 'Copy';
}

function showChosenCell(): void {
  const row = rowsByKey.get(choice('case'));
  const heading = row && headingsOver(row).find((one) => one.dataset['column'] === choice('cell'));
  const opener = heading && openerIn(row.cells[heading.cellIndex]);
  if (!opener) {
    dialog.close();
    return;
  }
  if (row !== shownRow) showRow((shownRow = row));
  for (const button of findAll<HTMLButtonElement>('#columns button')) {
    button.ariaPressed = String(button.value === choice('cell'));
  }
  find('#outcome').replaceChildren(outcomeOf(opener).cloneNode(true));
  const { run, explain } = row.dataset;
  const client = `--client ${heading.dataset['word']}`;
  find('#commands').hidden = run === undefined;
  showCommand('run', run, `${client} ${run}`);
  showCommand('explain', explain, `${explain} ${client}`);
  if (!dialog.open) {
    dialog.showModal();
    dialog.scrollTop = 0;
  }
}

async function copyCommand(box: HTMLElement): Promise<void> {
  const code = find('code', box);
  try {
    await navigator.clipboard.writeText(code.textContent);
    find('button', box).textContent = 'Copied';
  } catch {
    // Without the clipboard, leave the command selected for the reader to copy.
    getSelection()?.selectAllChildren(code);
  }
}

function openClickedCell(event: MouseEvent): void {
  const target = event.target as Element;
  const link = target.closest<HTMLAnchorElement>('a[href^="?"]');
  const cell = target.closest('[data-outcome]')?.closest('td');
  if (link && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    choose(Object.fromEntries(new URLSearchParams(link.search)), 'push');
  } else if (cell) {
    const column = headingsOver(cell)[cell.cellIndex]?.dataset['column'] ?? '';
    choose({ case: cell.parentElement?.dataset['row'] ?? '', cell: column }, 'push');
  }
}

export function startDialog(): void {
  document.addEventListener('click', openClickedCell);
  find('#close').addEventListener('click', () => dialog.close());
  // Its children fill the dialog, so a press that reaches the dialog itself is on the backdrop.
  dialog.addEventListener('mousedown', ({ target, offsetX }) => {
    const onScrollBar = offsetX >= dialog.clientWidth && offsetX <= dialog.offsetWidth;
    if (target === dialog && !onScrollBar) dialog.close();
  });
  dialog.addEventListener('close', () => {
    if (!dialog.open) choose({ case: '', cell: '' });
  });
  for (const box of findAll('.command'))
    find('button', box).addEventListener('click', () => void copyCommand(box));
  follow(showChosenCell);
}

import { find, findAll } from './dom.js';

const arrowSteps: Record<string, [down: number, across: number]> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

function moveFocus(table: HTMLTableElement, event: KeyboardEvent): void {
  const step = arrowSteps[event.key];
  const from = (event.target as Element).closest<HTMLTableCellElement>('td, th');
  if (!step || !from || event.altKey || event.ctrlKey || event.metaKey) return;
  const [down, across] = step;
  let row = (from.parentElement as HTMLTableRowElement).rowIndex;
  let column = from.cellIndex;
  for (let cell; (cell = table.rows[(row += down)]?.cells[(column += across)]);) {
    // A group's row has a button only in its first cell, and its members have none there.
    const fallback = down === 0 || column > 0 ? undefined : cell.parentElement;
    const button = findAll('button', fallback ?? cell).find((one) => one.offsetParent !== null);
    if (button) {
      event.preventDefault();
      button.focus();
      return;
    }
  }
}

export function startTables(): void {
  for (const frame of findAll('.frame')) {
    const table = find<HTMLTableElement>('table', frame);
    table.addEventListener('keydown', (event) => moveFocus(table, event));
    // Headings stick to the window only where no scrolling frame is in the way.
    const watcher = new ResizeObserver(() => {
      const fits = table.offsetWidth <= frame.offsetWidth;
      requestAnimationFrame(() => frame.classList.toggle('fits', fits));
      frame.tabIndex = fits ? -1 : 0;
    });
    watcher.observe(frame);
    watcher.observe(table);
  }
}

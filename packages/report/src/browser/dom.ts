/** An element that the page is known to have. */
export function find<Found extends Element = HTMLElement>(
  selector: string,
  within: ParentNode = document,
): Found {
  const found = within.querySelector<Found>(selector);
  if (!found) throw new Error(`The page has no ${selector}.`);
  return found;
}

export function findAll<Found extends Element = HTMLElement>(
  selector: string,
  within: ParentNode = document,
): Found[] {
  return [...within.querySelectorAll<Found>(selector)];
}

/** The button of a cell that opens, if the cell has one. */
export function openerIn(cell: HTMLTableCellElement | undefined): HTMLElement | null {
  return cell?.querySelector('[data-outcome]') ?? null;
}

export function outcomeOf(opener: HTMLElement): DocumentFragment {
  return find<HTMLTemplateElement>(`#${opener.dataset['outcome']}`).content;
}

/** The headings of the table that an element is in, by cell index. */
export function headingsOver(element: Element): HTMLTableCellElement[] {
  return [...(element.closest('table')?.rows[0]?.cells ?? [])];
}

import { type Content, displayed, type Markup, markup } from '../markup.js';
import { type Mark, marks } from '../model/marks.js';

/** A mark's symbol, for the eye only. */
export function symbol(mark: Mark): Markup {
  return markup`<span class="symbol ${mark}" aria-hidden="true">${marks[mark].symbol}</span>`;
}

/** A mark's symbol with its name, or with other words. */
export function chip(mark: Mark, text: string = marks[mark].label): Markup {
  return markup`<span class="chip">${symbol(mark)} ${text}</span>`;
}

/** A link that opens the cell where a row meets a column. */
export function cellLink(row: string, column: string, text: string = row): Markup {
  const query = new URLSearchParams({ case: displayed(row), cell: displayed(column) });
  return markup`<a class="id" href="?${query.toString()}">${text}</a>`;
}

export interface Section {
  id: string;
  title: string;
  introduction?: string;
  body: Content;
}

/** A table may be wider than the screen. Its frame scrolls, and takes the keyboard for that. */
export function scrolling(label: string, table: Content): Markup {
  return markup`<div class="frame" role="group" aria-label="${label}" tabindex="0">${table}</div>`;
}

/** What the dialog shows, kept as inert templates. Versions that fail alike share one. */
export class Templates {
  readonly #numbers = new Map<string, number>();
  readonly #elements: Markup[] = [];

  /** Returns the id of the template for a key, making it the first time. */
  idFor(key: unknown[], make: () => Content): string {
    const text = JSON.stringify(key);
    let number = this.#numbers.get(text);
    if (number === undefined) {
      this.#numbers.set(text, (number = this.#elements.length));
      this.#elements.push(markup`<template id="t${number}">${make()}</template>`);
    }
    return `t${number}`;
  }

  get elements(): Content {
    return this.#elements;
  }
}

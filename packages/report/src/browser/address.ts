// All that a reader has chosen lives in the address, so that a link or a reload shows the same thing.

let chosen = new URLSearchParams(location.search);
const views: (() => void)[] = [];

export function choice(name: string): string {
  return chosen.get(name) ?? '';
}

export function choices(name: string): string[] {
  return chosen.getAll(name);
}

/** Draws a view now and after every change. */
export function follow(view: () => void): void {
  views.push(view);
  view();
}

/** Changes some choices. With `push`, Back undoes the change. */
export function choose(
  changes: Record<string, string | string[]>,
  mode: 'push' | 'replace' = 'replace',
): void {
  for (const [name, values] of Object.entries(changes)) {
    chosen.delete(name);
    for (const value of values === '' ? [] : [values].flat()) chosen.append(name, value);
  }
  const address = new URL(location.href);
  address.search = chosen.toString();
  try {
    history[`${mode}State`](null, '', address);
  } catch {
    // A sandboxed frame may not change its address. The page works without.
  }
  for (const view of views) view();
}

addEventListener('popstate', () => {
  chosen = new URLSearchParams(location.search);
  for (const view of views) view();
});

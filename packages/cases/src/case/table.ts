import { didYouMean, limits } from '@parsec-conformance/support';
import type { YamlDocument } from '../yaml/read.js';
import { errorAt } from '../yaml/validate.js';
import { isMapping, type Mapping } from './mapping.js';
import type { TableBudget } from './table-budget.js';

const wholeValue = /^\$(\w+)(\?)?$/;
const insideText = /\$(?:\$|(\w+)|\{(\w+)\})/g;
const maxTextLength = 64 * 1024;

/** A list of rows, or a list of such lists, which gives every combination. */
function rowsOf(document: YamlDocument, table: unknown, template: Mapping, budget: TableBudget): Mapping[] {
  const isRows = (rows: unknown): rows is Mapping[] =>
    Array.isArray(rows) && rows.length > 0 && rows.every(isMapping);
  const factors: unknown = isRows(table) ? [table] : table;
  if (!Array.isArray(factors) || factors.length === 0 || !factors.every(isRows)) {
    throw errorAt(document, ['table'], 'expected a list of rows, or a list of such lists');
  }
  const count = factors.reduce((product, rows) => product * rows.length, 1);
  if (count > limits.tableExpansion) {
    throw errorAt(document, ['table'], `expands to ${count} cases; the limit is ${limits.tableExpansion}`);
  }
  const rowBytes = factors.reduce(
    (sum, rows) => sum + budget.sizeOf(rows) / rows.length,
    budget.sizeOf(template),
  );
  budget.check(document, count * rowBytes);
  return factors.reduce((combined, rows) =>
    combined.flatMap((left) => rows.map((right) => ({ ...left, ...right }))),
  );
}

function fill(document: YamlDocument, template: unknown, row: Mapping, path: PropertyKey[]): unknown {
  if (Array.isArray(template)) {
    return template
      .map((item, index) => fill(document, item, row, [...path, index]))
      .filter((item) => item !== undefined);
  }
  if (isMapping(template)) {
    const entries = Object.entries(template).map(([key, item]) => [
      fill(document, key, row, path),
      fill(document, item, row, [...path, key]),
    ]);
    return Object.fromEntries(entries.filter(([key, item]) => key !== undefined && item !== undefined));
  }
  if (typeof template !== 'string' || !template.includes('$')) return template;

  function column(name: string): unknown {
    if (Object.hasOwn(row, name)) return row[name];
    throw errorAt(
      document,
      path,
      `a row of the table has no column "${name}"`,
      didYouMean(name, Object.keys(row)),
    );
  }
  const [, name, optional] = wholeValue.exec(template) ?? [];
  if (name !== undefined) return optional && !Object.hasOwn(row, name) ? undefined : column(name);

  let length = 0;
  return template.replace(insideText, (_, bare?: string, braced?: string) => {
    const inner = bare ?? braced;
    const value = inner === undefined ? '$' : column(inner);
    if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'boolean') {
      throw errorAt(
        document,
        path,
        `column "${inner}" is not text or a number, so it cannot stand inside text`,
      );
    }
    length += String(value).length;
    if (length > maxTextLength) throw errorAt(document, path, `grows past ${maxTextLength} characters`);
    return String(value);
  });
}

/** One document for each row of the `table`, with `$column` filled in; or the document itself if it has none. */
export function expandTable(document: YamlDocument, budget: TableBudget): YamlDocument[] {
  if (!isMapping(document.value) || !('table' in document.value)) return [document];
  const { table, ...template } = document.value;
  return rowsOf(document, table, template, budget).map((row, index) => {
    const located: YamlDocument = {
      value: template,
      locate: (path) => `${document.locate(path)} (row ${index + 1})`,
    };
    const value = fill(located, template, row, []);
    budget.add(document, value);
    return { ...located, value };
  });
}

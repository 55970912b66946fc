import { execa } from 'execa';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import manifest from '../../../package.json' with { type: 'json' };
import { repository } from '../../../test/helpers/cli.js';
import { readPage } from '../../../test/helpers/manual.js';
import released from '../../../test/stored/exports-1.json' with { type: 'json' };
import { entryPoints, typesOf } from './entry-points.js';

const program = ts.createProgram(entryPoints.map(typesOf), { module: ts.ModuleKind.NodeNext, types: [] });

/** What an editor shows for an import path: each name, and whether it is struck through. */
function declarationsOf(path: string) {
  const checker = program.getTypeChecker();
  return checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(typesOf(path))))
    .map(({ name, declarations: [declaration] }) => ({
      name,
      isDeprecated: ts.getJSDocDeprecatedTag(declaration) !== undefined,
      isInDeprecatedFolder: declaration.getSourceFile().fileName.includes('/api/deprecated/'),
    }));
}

// In a process of its own, so that Node resolves the package as it does for a user.
const { stdout } = await execa(process.execPath, ['-', ...entryPoints], {
  cwd: repository,
  input: `Promise.all(process.argv.slice(2).map(async (path) => {
    const [imported, required] = [await import('parsec-conformance/' + path), require('parsec-conformance/' + path)];
    return [path, Object.keys(imported).filter((name) => imported[name] !== undefined && imported[name] === required[name])];
  })).then((entries) => console.log(JSON.stringify(Object.fromEntries(entries))))`,
});
const valuesOf: Record<string, string[]> = JSON.parse(stdout);

it('the declarations import only packages that are installed with ours', () => {
  const imported = program
    .getSourceFiles()
    .filter(({ fileName }) => fileName.includes('/api/dist/types/'))
    .flatMap(({ text }) => ts.preProcessFile(text).importedFiles.map(({ fileName }) => fileName))
    .filter((specifier) => !/^(\.|node:)/.test(specifier));
  expect(imported).toContain('zod');
  expect(imported.filter((specifier) => !(specifier.split('/')[0] in manifest.dependencies))).toEqual([]);
});

describe.each(Object.entries(released))('parsec-conformance/%s, as released', (path, { values, types }) => {
  it('has every value, the same one by import and by require', () => {
    expect(valuesOf[path]).toEqual(expect.arrayContaining(values));
  });

  it('declares every value and type', () => {
    expect(declarationsOf(path).map(({ name }) => name)).toEqual(
      expect.arrayContaining([...values, ...types]),
    );
  });
});

describe.each(entryPoints)('parsec-conformance/%s', (path) => {
  const declarations = declarationsOf(path);

  it('marks as deprecated exactly what is in src/deprecated', () => {
    expect(declarations.filter((one) => one.isDeprecated !== one.isInDeprecatedFolder)).toEqual([]);
  });

  it('deprecates only names that were released', () => {
    const old = Object.values(released[path] ?? {}).flat();
    expect(declarations.filter(({ name, isDeprecated }) => isDeprecated && !old.includes(name))).toEqual([]);
  });

  it('has exactly the values that docs/api.md lists, apart from deprecated ones', () => {
    const section = readPage('docs/api.md')
      .split(`## \`parsec-conformance/${path}\`\n`)[1]
      ?.split('\n## ')[0];
    const firstCells = section?.match(/^\| `[^|]*/gm) ?? [];
    const documented = firstCells.flatMap((cell) => cell.match(/(?<=`)\w+/g));
    const supported = declarations.filter(
      ({ name, isDeprecated }) => !isDeprecated && valuesOf[path].includes(name),
    );
    expect(documented.sort()).toEqual(supported.map(({ name }) => name).sort());
  });
});

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import globals from 'globals';
import typescript from 'typescript-eslint';

const packages = join(import.meta.dirname, 'packages');
const manifests = readdirSync(packages)
  .map((folder) => join(packages, folder, 'package.json'))
  .filter(existsSync)
  .map((path) => JSON.parse(readFileSync(path, 'utf8')));
const tagOf = new Map(manifests.map(({ name, nx }) => [name, nx.tags[0]]));

// A package's source may import the workspace packages that its manifest declares, and no others.
const depConstraints = manifests.map(({ name, dependencies = {} }) => ({
  sourceTag: tagOf.get(name),
  onlyDependOnLibsWithTags: Object.keys(dependencies).flatMap((other) => tagOf.get(other) ?? []),
}));

export default typescript.config(
  { ignores: ['**/dist', '**/*.generated.ts', '.nx', '.stryker-tmp', 'results'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    ignores: ['packages/api/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '^parsec-conformance(/|$)|^@parsec-conformance/api|/api/(src|dist)/',
              message: 'That is the public API. Import the workspace package, @parsec-conformance/<name>.',
            },
          ],
        },
      ],
    },
  },
  {
    files: ['packages/*/src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    plugins: { '@nx': nx },
    rules: {
      '@nx/enforce-module-boundaries': [
        'error',
        { depConstraints, checkDynamicDependenciesExceptions: ['.*'] },
      ],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
      eqeqeq: 'error',
    },
  },
);

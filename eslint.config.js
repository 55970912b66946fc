import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import globals from 'globals';
import typescript from 'typescript-eslint';

// The client imports nothing, or the suite would be testing itself.
const mayImport = {
  support: [],
  codec: [],
  client: [],
  'adapter-node': ['client'],
  cases: ['support', 'codec'],
  mock: ['support', 'codec', 'cases'],
  targets: ['support'],
  results: ['support'],
  runner: ['support', 'codec', 'cases', 'mock', 'targets', 'results'],
  certify: ['support', 'codec', 'cases', 'targets'],
  report: ['support', 'results'],
  kim: ['support', 'codec'],
  'kim-live': ['support', 'codec', 'client', 'targets', 'kim', 'results'],
  cli: ['*'],
};

const depConstraints = Object.entries(mayImport).map(([part, allowed]) => ({
  sourceTag: `part:${part}`,
  onlyDependOnLibsWithTags: allowed.map((other) => `part:${other}`),
}));

export default typescript.config(
  { ignores: ['**/dist', '**/*.generated.ts', '.nx', '.stryker-tmp', 'results'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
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

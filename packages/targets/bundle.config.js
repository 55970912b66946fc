// A program that is started by its path, after the command itself has died.
export default [
  {
    input: { 'remove-orphan': 'src/containers/remove-orphan.ts' },
    external: ['testcontainers'],
    output: { entryFileNames: '[name].mjs', codeSplitting: false },
  },
];

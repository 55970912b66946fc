// One file for each module, because the mutation score's adapter extends one of them.
export default [{ input: 'src/main.ts', output: { preserveModules: true } }];

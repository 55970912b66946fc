// A page that is opened from a file cannot import modules, so it holds its script in one piece.
export default [
  {
    input: { 'page-script': 'src/browser/main.ts' },
    platform: 'browser',
    output: { format: 'iife', strict: true, comments: false },
  },
];

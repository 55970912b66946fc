import { kimCell, sample } from '../../results/test/samples.js';

/** Tries to leave a script, an attribute, a template, a table cell, a link, a terminal line and a shell word. */
const hostile =
  `</script></template></title><img src=x onerror=alert(1)>"'&amp;]]><!-- \\| \`code\` **bold** [link](http://127.0.0.1/) ` +
  `www.example.invalid @someone #1 :smile: $(touch x) $&\x1b[31m\x07\x00\u202e\ud800\uffff\n# heading\n::error::x 鍵🔑`;

/** Results with that text in every field. */
export function hostileResults() {
  const [client, other, id] = [`exec:${hostile}`, `exec:${hostile}2`, `case ${hostile}`];
  const side = (value) => ({ request: { [hostile]: value }, requestHex: hostile, outcome: hostile });
  const differences = [{ path: hostile, expected: hostile, actual: hostile }];
  const evidence = {
    differences,
    expected: side(hostile),
    actual: side(1),
    responseHex: hostile,
    output: hostile,
  };
  const missing = { id: `gone ${hostile}`, state: 'unavailable', reason: hostile, remedy: hostile };
  const result = { verdict: 'fail', message: hostile };
  return sample(
    {},
    {
      toolVersion: hostile,
      startedAt: hostile,
      suite: {
        name: hostile,
        file: hostile,
        digest: hostile,
        filter: { selected: 1, total: 2, cases: [hostile], level: hostile },
      },
      clients: [{ id: client, state: 'ran' }, { id: other, state: 'ran' }, missing],
      cases: [
        {
          id,
          level: 'required',
          opcodes: [],
          topic: hostile,
          title: hostile,
          rule: hostile,
          book: `javascript:${hostile}`,
        },
      ],
      results: [
        {
          client,
          case: id,
          ...result,
          evidence,
          listed: { as: hostile, cause: hostile },
          substitutes: { [hostile]: hostile },
        },
        { client: other, case: id, ...result, knownFailure: hostile },
      ],
      serviceMatrix: {
        services: [{ id: hostile, state: 'ran' }, missing],
        workflows: [{ id: hostile, title: hostile }],
        results: [
          { client, service: hostile, workflow: hostile, ...result, verdict: 'error' },
          { client: other, service: hostile, workflow: hostile, verdict: 'pass', knownFailure: hostile },
        ],
      },
      fuzz: [
        {
          ...{ client, seed: 1, count: 2, cases: 1, calls: 1, unsupportedCalls: 0 },
          known: [{ cause: hostile, failures: 1 }],
          findings: [
            {
              title: hostile,
              operations: [hostile],
              failures: 1,
              cases: [{ id, pin: hostile, message: hostile, evidence, source: hostile }],
            },
          ],
          crash: hostile,
          problems: [hostile],
        },
      ],
      kimMatrix: {
        cells: [
          {
            ...kimCell(hostile, hostile, hostile, 'loads'),
            scenario: hostile,
            detail: hostile,
            baseline: hostile,
          },
        ],
      },
    },
  );
}

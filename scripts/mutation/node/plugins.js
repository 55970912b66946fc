import { declareClassPlugin, declareValuePlugin, PluginKind } from '@stryker-mutator/api/plugin';
import { ConformanceRunner } from './conformance-runner.js';

/**
 * @typedef {{ type: string, callee?: { type: string, name?: string } }} SyntaxNode
 * @typedef {{ listKey?: string, key?: unknown, parent: SyntaxNode }} SyntaxPath
 */

/**
 * The first argument of an error's constructor, and the field name that `expectField` puts in its message.
 * @param {SyntaxPath} path
 */
function isMessageText({ listKey, key, parent: { type, callee } }) {
  if (listKey !== 'arguments' || key !== 0) return false;
  if (type === 'NewExpression') return /Error$/.test(callee?.name ?? '');
  return callee?.type === 'Super' || callee?.name === 'expectField';
}

export const strykerPlugins = [
  declareClassPlugin(PluginKind.TestRunner, 'conformance', ConformanceRunner),
  declareValuePlugin(PluginKind.Ignore, 'message-texts', {
    shouldIgnore: (path) => (isMessageText(/** @type {SyntaxPath} */ (path)) ? 'A message text.' : undefined),
  }),
];

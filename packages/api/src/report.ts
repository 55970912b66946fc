export {
  renderBadges,
  renderHtml,
  renderJunit,
  renderMarkdown,
  renderTerminal,
  type TerminalOptions,
} from '@parsec-conformance/report';
export * from './deprecated/report.js';

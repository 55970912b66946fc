export {
  /** @deprecated Internal: see docs/api.md. */
  renderDiffMarkdown,
  /** @deprecated Internal: see docs/api.md. */
  renderDiffTerminal,
  /** @deprecated Internal: see docs/api.md. */
  summarise,
  /** @deprecated Internal: see docs/api.md. */
  writeReportFiles as writeViews,
  /** @deprecated Internal: see docs/api.md. */
  type ReportFiles,
  /** @deprecated Internal: see docs/api.md. */
  type Summary,
} from '@parsec-conformance/report';

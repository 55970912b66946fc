export {
  escapeControls,
  escapeControlsInLines,
  joinBlocks,
  plural,
  printableJson,
  printableJsonPieces,
  shellWord,
} from './display.js';
export { codeOf, fileError, messageOf, UserError } from './errors.js';
export { makeScratchFolder, type ScratchFolder, shippedPath } from './folders.js';
export { distinct, groupBy } from './group.js';
export { isTable } from './is-table.js';
export { limits } from './limits.js';
export { didYouMean } from './suggest.js';
export { columnWidths, displayWidth, type TableCell, tableLines } from './terminal-table.js';
export { decodeText, readTextFile } from './text-file.js';
export { fileMode, writeFileAtomically } from './write-file.js';

export { runIfOrphaned } from './guard.js';
export { type LaunchedProcess, launchProcess } from './launch.js';
export { askTool, runTool, ToolError, type ToolOptions } from './run-tool.js';
export { waitUntilReady } from './ready.js';

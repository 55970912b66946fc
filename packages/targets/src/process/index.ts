export { endedWell, type LaunchedProcess, launchProcess, type ProcessOptions } from './launch.js';
export { askTool, runTool, ToolError, type ToolOptions } from './run-tool.js';
export { waitUntilReady } from './ready.js';

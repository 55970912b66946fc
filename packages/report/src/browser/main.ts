import { startDialog } from './dialog.js';
import { startFilters } from './filters.js';
import { startTables } from './tables.js';

startFilters();
startTables();
startDialog();

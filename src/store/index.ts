export { exportRun, type RunExportFormat } from './export/export-run.js';
export type { History, RunFilter } from './history.js';
export { type ImportedRun, importLog } from './import/import-log.js';
export type { Library, LibraryMission } from './library.js';
export type {
  LeafStatistics,
  NodeExecution,
  NodeStatistics,
  Run,
  RunDetail,
  RunNode,
  RunStatus,
  StepStatistics,
} from './records.js';
export { openStore, type Store, type StoreOptions } from './store.js';
export type { JournalOptions } from './store-journal.js';

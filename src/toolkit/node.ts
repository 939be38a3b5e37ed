// Files and workers, for plugins. It needs Node.
export { packageFile } from '../platform/package-file.js';
export { PackageFinder } from '../platform/package-finder.js';
export { readBytes, readText } from '../platform/read-file.js';
export { runInWorker, serveJob, WorkerLimitError, type WorkerOptions } from '../platform/worker.js';
export { writeOutput } from '../platform/write-output.js';

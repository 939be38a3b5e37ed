// Files and workers, for plugins. It needs Node.
export { packageFile } from '../platform/package-file.js';
export { readBytes, readText } from '../platform/read-file.js';
export { missionFiles } from '../platform/read-mission.js';
export { listFiles } from '../platform/read-mission-folder.js';
export { findRosPackage, foldersAbove, packageNameOf } from '../platform/read-mission-packages.js';
export { runInWorker, serveJob, WorkerLimitError, type WorkerOptions } from '../platform/worker.js';
export { writeOutput } from '../platform/write-output.js';

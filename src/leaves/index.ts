export { type LoadLeavesOptions, loadLeaves, loadPluginLibraries } from './load-leaves.js';

export type { RehearsalOptions } from './rehearsal/options.js';
export type { RehearsedPlugin, ScenarioSection, Stage } from './rehearsal/plugin.js';
export type { Rehearsal, RehearsalStatus, StandIn, Standstill, Verdict } from './rehearsal/rehearsal.js';
export { rehearse } from './rehearsal/rehearse.js';
export type { ScenarioData } from './rehearsal/scenario/scenario-data.js';
export type { NodeLabel, TimelineEntry } from './rehearsal/timeline.js';

export { checkWorkflow } from './workflows/check-workflow.js';
export type { PlannedMove, PlannedTask, WorkflowPlan } from './workflows/plan.js';
export { type PlanWorkflowOptions, type PlanWorkflowResult, planWorkflow } from './workflows/plan-workflow.js';
export { loadWorkflow, readWorkflow } from './workflows/read-workflow.js';
export type { Workflow } from './workflows/workflow.js';
export { type WorkflowChartOptions, workflowChart } from './workflows/workflow-chart.js';

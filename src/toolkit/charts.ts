// SVG charts, for plugins.
export { drawGantt, type GanttBar } from '../charts/gantt.js';
export { drawMap, type MapMark, type MapShape } from '../charts/map-chart.js';
export { drawCoverage } from '../charts/plot-coverage.js';
export { drawScatter } from '../charts/plot-scatter.js';
export { type ChartOptions, type Content, element, Markup } from '../charts/svg.js';

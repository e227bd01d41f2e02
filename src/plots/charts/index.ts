export { escaped } from '../svg.js';
export * from './log-chart.js';
export * from './thumbnail.js';

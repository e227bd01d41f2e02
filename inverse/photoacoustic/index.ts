export * from './flat/index.js';
export * from './pstd.js';
export type { Reconstruction, SensorData, SensorLayout, SensorOperator } from './survey.js';

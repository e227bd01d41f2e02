export * from './flat/index.js';
export * from './hamilton-green/index.js';
export * from './neumann/index.js';
export * from './pstd.js';
export * from './reconstruct.js';
export * from './sparse/index.js';
export type { Reconstruction, SensorData, SensorLayout, SensorOperator } from './survey.js';

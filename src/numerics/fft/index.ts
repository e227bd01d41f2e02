export * from './factors.js';
export * from './fft.js';
export * from './stages.js';
export * from './workspace.js';

export * from '../jobs.js';
export { fingerprintOf } from './fingerprint.js';
export * from './input-files.js';
export * from './output-files.js';
export * from './pool.js';
export * from './read.js';
export * from './resumable/index.js';
export * from './save.js';

export * from './jobs.js';
export * from './read.js';

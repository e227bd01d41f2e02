export * from './checkpoint.js';
export * from './read-picks.js';

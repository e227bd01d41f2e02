export * from './checkpoint.js';
export * from './read-picks.js';
export * from './read-survey.js';

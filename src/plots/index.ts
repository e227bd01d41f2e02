export type { Figure } from './figure.js';
export type { GlobeFigure } from './globe.js';
export type { GriddedValues } from './slice.js';

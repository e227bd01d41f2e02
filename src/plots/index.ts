export type { Figure } from './figure.js';
export type { GriddedValues } from './slice.js';

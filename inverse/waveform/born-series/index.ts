export { type BornSeriesInversion, type BornSeriesInversionOptions, invertByBornSeries } from './invert.js';

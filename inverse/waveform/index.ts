export type { InversionState, IterateOptions, WaveformFit, WaveformIterate } from './iterates.js';
export type { SteadySurvey } from './steady-survey.js';

export { type AllArrivalGradient, allArrivalGradient } from './gradient.js';
export { type AllArrivalInversion, type AllArrivalOptions, invertAllArrivals } from './inversion.js';
export type { ArrivalPick } from './picks.js';
export type { AllArrivalData, AllArrivalFit } from './problem.js';
export type { AllArrivalSurvey, RayOrigin } from './survey.js';

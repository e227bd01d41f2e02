export * from './arrivals.js';
export * from './bellhop.js';
export * from './earth/phases.js';
export * from './fan.js';
export { ArrivalStore } from './fronts/store.js';
export * from './fronts/stored.js';
export { ARRIVAL_MEMBERS, type ArrivalColumns, type MultivaluedTable, tableOf } from './fronts/table.js';
// For beams, which ride on the tracer.
export { followBranches, type Route, routesOf } from './interfaces/routes.js';
export type { RayMedium } from './scene/build.js';
export { isotropicWave, sceneOf } from './scene/build.js';
export { clearanceOf, isInLayer, type Scene, speedAt } from './scene/scene.js';
export * from './scene/survey.js';
export type { LaunchOptions } from './search/launch-mesh.js';
export { CausticCounter, tubeJacobian } from './tracing/caustics.js';
export { type JacobianMethod, RayFlow } from './tracing/flow.js';
export { freeRay } from './tracing/free-ray.js';
export { turningAxes } from './tracing/launch.js';
export { arrives } from './tracing/leg.js';
export {
  type Arrival,
  causticsAt,
  type NamedArrival,
  phaseAt,
  type Ray,
  type RayEnd,
  strengthAt,
  wrappedPhase,
} from './tracing/ray.js';
export {
  fadedNote,
  type Integrator,
  makeTracer,
  notesOf,
  placeIn,
  type TracingOptions,
} from './tracing/setup.js';
export type { Observer, Tracer } from './tracing/tracer.js';

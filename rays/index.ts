export * from './arrivals.js';
export * from './earth/phases.js';
export * from './fan.js';
export { ARRIVAL_MEMBERS, type ArrivalColumns, type MultivaluedTable, tableOf } from './fronts/table.js';
export type { RayMedium } from './scene/build.js';
export type { LaunchOptions } from './search/launch-mesh.js';
export type { JacobianMethod } from './tracing/flow.js';
export type { Arrival, Ray, RayEnd } from './tracing/ray.js';
export type { Integrator, TracingOptions } from './tracing/setup.js';

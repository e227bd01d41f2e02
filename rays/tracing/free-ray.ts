// The tracer's equations and stepper alone, for callers with their own walls and their own paraxial columns.
import { DormandPrince, type Field, type Stepper } from '../../src/numerics/index.js';
import { isotropicWave } from '../scene/build.js';
import { fitsKernel, SimdStepper } from '../simd/stepper.js';
import { RayFlow } from './flow.js';

export interface FreeRayOptions {
  readonly speed: Field;
  /** The state then has a frame vector, after the path's length. */
  readonly isShear: boolean;
  readonly columns: number;
  /** The length that the tolerance is relative to. */
  readonly size: number;
  readonly tolerance: number;
}

export function freeRay({ speed, isShear, columns, size, tolerance }: FreeRayOptions): Stepper {
  const density = (): number => 1;
  const layers = [{ waves: [isotropicWave(isShear ? 'S' : 'P', speed, 0, density, isShear)], density }];
  const setting = { dimensions: speed.variables, layers, size, isGridded: true };
  const flow = new RayFlow(setting, { tolerance, jacobian: 'paraxial', propagator: false, columns });
  return !isShear && fitsKernel(setting) ? new SimdStepper(setting, flow) : new DormandPrince(flow);
}

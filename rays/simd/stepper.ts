// Dormand-Prince with its stages in the WebAssembly kernel. The step control, the dense output and all
// events stay in JavaScript, which sees the kernel's rows as its own arrays.
import { instantiate, RaybeamError } from '../../src/index.js';
import {
  ConstantField,
  Curve,
  DORMAND_PRINCE_ROWS,
  DORMAND_PRINCE_WEIGHTS,
  DormandPrince,
  type Field,
  PIECE_SIZE,
  Spline,
} from '../../src/numerics/index.js';
import type { RayFlow, Setting } from '../tracing/flow.js';
import { KERNEL_BASE64 } from './kernel.generated.js';

/** The exports of kernel/index.ts. */
interface Kernel {
  memory: WebAssembly.Memory;
  setDimensions(count: number): void;
  setAxis(axis: number, origin: number, perStep: number, count: number): void;
  allocateSpline(count: number): number;
  cubicAddress(): number;
  rowsAddress(): number;
  weightsAddress(): number;
  errorAddress(): number;
  configure(lengthIndex: number, size: number, tolerance: number, columnTolerance: number): void;
  restart(): void;
  attempt(isFirst: boolean): void;
}

/** As in kernel/step.ts. */
const WIDTH = 56;

const kernels = new WeakMap<Field, Kernel>();

export function fitsKernel({ layers, radius }: Setting): boolean {
  const [{ speed }, ...others] = layers.flatMap(({ waves }) => waves);
  return (
    !radius && others.length === 0 && [Spline, Curve, ConstantField].some((kind) => speed instanceof kind)
  );
}

function noMemory(cause?: unknown): RaybeamError {
  return new RaybeamError(
    'too-large',
    'The ray kernel could not get its memory. Use the integrator "dormand-prince".',
    { cause },
  );
}

function numbersAt({ memory }: Kernel, address: number, count: number): Float64Array {
  return new Float64Array(memory.buffer, address >>> 0, count);
}

function loadKernel(speed: Field): Kernel {
  let kernel: Kernel;
  try {
    kernel = instantiate<Kernel>(KERNEL_BASE64);
  } catch (error) {
    throw noMemory(error);
  }
  kernel.setDimensions(speed.variables);
  if (speed instanceof Spline) {
    const { coefficients, shape, origin, perStep } = speed;
    shape.forEach((count, axis) => {
      kernel.setAxis(axis === shape.length - 1 ? 2 : axis, origin[axis], perStep[axis], count);
    });
    const address = kernel.allocateSpline(coefficients.length);
    if (address === 0) throw noMemory();
    numbersAt(kernel, address, coefficients.length).set(coefficients);
  }
  if (speed instanceof ConstantField) numbersAt(kernel, kernel.cubicAddress(), PIECE_SIZE)[1] = speed.value;
  numbersAt(kernel, kernel.weightsAddress(), DORMAND_PRINCE_WEIGHTS.length).set(DORMAND_PRINCE_WEIGHTS);
  kernels.set(speed, kernel);
  return kernel;
}

/** Steppers of one scene share a kernel, so each ray must be finished before another stepper's begins. */
export class SimdStepper extends DormandPrince {
  private readonly kernel: Kernel;
  private readonly flow: RayFlow;
  private readonly size: number;
  private readonly profile: Curve | undefined;
  private readonly cubic: Float64Array;
  private readonly exchange: Float64Array;

  constructor(scene: Setting, flow: RayFlow) {
    const speed = scene.layers[0].waves[0].speed as Field;
    const kernel = kernels.get(speed) ?? loadKernel(speed);
    super(flow, numbersAt(kernel, kernel.rowsAddress(), DORMAND_PRINCE_ROWS * WIDTH));
    this.kernel = kernel;
    this.flow = flow;
    this.size = scene.size;
    this.profile = speed instanceof Curve ? speed : undefined;
    this.cubic = numbersAt(kernel, kernel.cubicAddress(), PIECE_SIZE);
    this.exchange = numbersAt(kernel, kernel.errorAddress(), 1);
  }

  override reset(): void {
    super.reset();
    const { lengthIndex, tolerance, columnTolerance } = this.flow;
    this.kernel.configure(lengthIndex, this.size, tolerance, columnTolerance);
  }

  override restart(): void {
    const { profile } = this;
    for (let index = 0; profile && index < PIECE_SIZE; index++)
      this.cubic[index] = profile.cubics[PIECE_SIZE * profile.pieces.current + index];
    this.kernel.restart();
  }

  protected override attempt(isFirst: boolean): void {
    this.exchange[0] = this.step;
    this.kernel.attempt(isFirst);
    this.errorRatio = this.exchange[0];
  }
}

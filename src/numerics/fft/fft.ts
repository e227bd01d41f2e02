// The Fourier transform of arrays: real and complex, of any shape, in the precision of its input.
import { badArgument, checkOptions, isList, show } from '../../checks.js';
import { countOf, type FloatArray, type Precision, precisionOf } from '../../grid/indexing.js';
import { factoringOf, phaseTable, primeFactors, quickLength } from './factors.js';
import { fftKernel, halfShape, type LinePlan, StageWriter } from './stages.js';
import { bytesOf, copyRows, pitchOf, type StageFunction, Workspace } from './workspace.js';

/** Complex values, as two flat arrays of one type. */
export interface ComplexArray<Values extends FloatArray = FloatArray> {
  readonly re: Values;
  readonly im: Values;
}

export interface FftOptions {
  /** Of the array that is not the spectrum, in C order. Default: one axis, if its length is known. */
  shape?: readonly number[];
  /** The axes to transform. Default: all. A real transform includes the last. */
  axes?: readonly number[];
}

/** Beyond this, Bluestein's convolution is quicker than a butterfly. */
const LARGEST_RADIX = 61;
const MOST_PLANS = 256;
const plans = new Map<string, LinePlan>();

function bluesteinPlan(length: number): LinePlan {
  const size = quickLength(2 * length - 1);
  const chirp = phaseTable(length, (index) => ((index * index) % (2 * length)) / (2 * length));
  const [re, im] = [new Float64Array(size), new Float64Array(size)];
  for (let index = 0; index < length; index++) {
    re[index] = re[(size - index) % size] = chirp[2 * index] / size;
    im[index] = im[(size - index) % size] = -chirp[2 * index + 1] / size;
  }
  const spectrum = fft({ re, im });
  const filter = new Float64Array(2 * size).map(
    (_, at) => (at % 2 === 0 ? spectrum.re : spectrum.im)[at >> 1],
  );
  return { length, ...factoringOf(size), bluestein: { chirp, filter } };
}

export function linePlanOf(length: number, largestRadix = LARGEST_RADIX): LinePlan {
  const key = `${length} ${largestRadix}`;
  const known = plans.get(key);
  if (known) return known;
  const plan = primeFactors(length).some((prime) => prime > largestRadix)
    ? bluesteinPlan(length)
    : { length, ...factoringOf(length) };
  if (plans.size >= MOST_PLANS) plans.clear();
  plans.set(key, plan);
  return plan;
}

interface Machine {
  readonly workspace: Workspace;
  readonly kernel: Record<string, StageFunction>;
}

/** Kept between calls, but not for good, since it may be large. */
let lastMachine: WeakRef<Machine> | undefined;

function rewoundMachine(): Machine {
  const known = lastMachine?.deref();
  const workspace = known?.workspace ?? new Workspace();
  const machine = known ?? { workspace, kernel: fftKernel(workspace.memory) };
  lastMachine = new WeakRef(machine);
  workspace.rewind();
  return machine;
}

function checkedInputs(inputs: readonly FloatArray[], shape: readonly number[]): Precision {
  const [first] = inputs;
  if (
    !inputs.every(
      (part) =>
        (part instanceof Float32Array || part instanceof Float64Array) &&
        part.constructor === first.constructor,
    )
  )
    throw badArgument(
      'A transform takes a Float32Array or a Float64Array, or { re, im } with two of one type.',
    );
  const fault = inputs.find(({ length }) => length !== countOf(shape));
  if (fault)
    throw badArgument(`The array has ${fault.length} values, but ${shape.join(' × ')} is ${countOf(shape)}.`);
  return precisionOf(first);
}

function checkedLayout(
  options: FftOptions,
  length: number | undefined,
  isReal: boolean,
): Required<FftOptions> {
  checkOptions('A transform', options, ['shape', 'axes']);
  const { shape = [length ?? 0] } = options;
  if (
    !Array.isArray(shape) ||
    shape.length === 0 ||
    !shape.every((count) => Number.isInteger(count) && count > 0)
  )
    throw badArgument(`shape must list whole numbers above 0, but is ${show(options.shape)}.`);
  const { axes: given = [...shape.keys()] } = options;
  const axes = [...shape.keys()].filter((axis) => isList(given) && given.includes(axis));
  if (axes.length === 0 || axes.length !== given.length || (isReal && !axes.includes(shape.length - 1)))
    throw badArgument(
      `axes must list some of 0 to ${shape.length - 1}, each once${isReal ? ' and with the last' : ''}, but is ${show(given)}.`,
    );
  return { shape, axes };
}

/** Takes and returns one real array or two parts. */
function transform(
  inputs: readonly FloatArray[],
  options: FftOptions,
  isReal: boolean,
  isInverse: boolean,
): FloatArray[] {
  const { shape, axes } = checkedLayout(options, isReal && isInverse ? undefined : inputs[0]?.length, isReal);
  const spectral = isReal ? halfShape(shape) : shape;
  const precision = checkedInputs(inputs, isInverse ? spectral : shape);
  // A plan may need a transform of its own, so it comes before the workspace is taken.
  const linePlans = new Map(axes.map((axis) => [shape[axis], linePlanOf(shape[axis])]));
  const { workspace, kernel } = rewoundMachine();
  const rows = countOf(shape.slice(0, -1));
  const [re, im, values] = [spectral, spectral, ...(isReal ? [shape] : [])].map((own) => {
    const [length, pitch] = [own[own.length - 1], pitchOf(own[own.length - 1])];
    const address = workspace.reserve(rows * pitch * bytesOf(precision));
    return { address, length, pitch, view: workspace.floats(address, rows * pitch, precision) };
  });
  const [spatial, spectrum] = [isReal ? [values] : [re, im], [re, im]];
  (isInverse ? spectrum : spatial).forEach(({ view, length, pitch }, nth) => {
    copyRows(inputs[nth], length, view, pitch, length);
  });
  const stages = new StageWriter(workspace, (length) => linePlans.get(length) as LinePlan).stagesOf({
    shape,
    axes,
    isInverse,
    precision,
    scale: isInverse ? 1 / countOf(axes.map((axis) => shape[axis])) : 1,
    re: re.address,
    im: im.address,
    values: values?.address,
  });
  const scratch = workspace.reserve(Math.max(...stages.map(({ scratchBytes }) => scratchBytes)));
  for (const { name, job, units } of stages)
    kernel[name](job, 0, units, scratch, Number(precision === 'float64'), 0);
  return (isInverse ? spatial : spectrum).map(({ view, length, pitch }) => {
    const result = new (precision === 'float32' ? Float32Array : Float64Array)(rows * length);
    copyRows(view, pitch, result, length, length);
    return result;
  });
}

function asComplex<Values extends FloatArray>([re, im]: FloatArray[]): ComplexArray<Values> {
  return { re, im } as ComplexArray<Values>;
}

/** Σ x exp(−2πi jk/n), as in NumPy. */
export function fft<Values extends FloatArray>(
  values: ComplexArray<Values>,
  options: FftOptions = {},
): ComplexArray<Values> {
  return asComplex(transform([values?.re, values?.im], options, false, false));
}

export function inverseFft<Values extends FloatArray>(
  spectrum: ComplexArray<Values>,
  options: FftOptions = {},
): ComplexArray<Values> {
  return asComplex(transform([spectrum?.re, spectrum?.im], options, false, true));
}

/** Of the last axis's n frequencies it gives 0 to ⌊n/2⌋. */
export function realFft<Values extends FloatArray>(
  values: Values,
  options: FftOptions = {},
): ComplexArray<Values> {
  return asComplex(transform([values], options, true, false));
}

export function inverseRealFft<Values extends FloatArray>(
  spectrum: ComplexArray<Values>,
  options: FftOptions & { shape: readonly number[] },
): Values {
  return transform([spectrum?.re, spectrum?.im], options, true, true)[0] as Values;
}

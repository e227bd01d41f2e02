// The scene of each kind of medium.
import {
  type AnisotropicMedium,
  type Boundary,
  checkGrid,
  checkMetric,
  directionOf,
  firstFluidNode,
  flatIndex,
  Grid,
  type HamiltonianMedium,
  type IsotropicMedium,
  latticeOf,
  type Material,
  type MovingFluidMedium,
  modulusNamed,
  norm,
  RaybeamError,
  rotatedModuli,
  type Speeds,
  STIFFNESS_NAMES,
  sampleProperty,
  samplesOf,
  show,
  stridesOf,
  valueAt,
  vectorAt,
} from '../../src/index.js';
import { type Field, type PointFunction, stepsFor } from '../../src/numerics/index.js';
import { type AxisReader, ChristoffelHamiltonian, type ElasticMode } from '../hamiltonians/christoffel.js';
import { CustomHamiltonian } from '../hamiltonians/custom.js';
import { IsotropicHamiltonian, SphericalHamiltonian } from '../hamiltonians/isotropic.js';
import { MovingFluidHamiltonian } from '../hamiltonians/moving-fluid.js';
import { FieldMaker, withGapsFilled } from './fields.js';
import { evaluateAnywhere, type Layer, type Scene, type Wave } from './scene.js';
import { wallOf } from './walls.js';

/** Any medium that rays can run in. */
export type RayMedium = IsotropicMedium | AnisotropicMedium | MovingFluidMedium | HamiltonianMedium;

const SEA_BOUNCES = 20;

/** Amplitudes are displacements if the medium has any solid, and pressures if not. */
export function isotropicWave(
  name: string,
  speed: Field,
  loss: Wave['loss'],
  density: PointFunction,
  isElastic: boolean,
  radius?: number,
): Wave {
  const hamiltonian = radius ? new SphericalHamiltonian(speed, radius) : new IsotropicHamiltonian(speed);
  const compliance: PointFunction = (state) => {
    speed.evaluate(state, 0);
    return 1 / (density(state) * speed.value ** 2);
  };
  return { name, hamiltonian, speed, loss, energyWeight: isElastic ? density : compliance };
}

function layerOf(
  material: Material,
  fields: FieldMaker,
  isElastic: boolean,
  radius: number | undefined,
): Layer {
  const density = fields.reader(material.density ?? 1);
  const { velocity, vs, q, qs } = material;
  const waves = [
    isotropicWave('P', fields.smooth('velocity', velocity), fields.loss(q), density, isElastic, radius),
  ];
  if (vs)
    waves.push(isotropicWave('S', fields.smooth('vs', vs), fields.loss(qs), density, isElastic, radius));
  return { waves, density };
}

/** The samples of speed 0, each with the half cell round it. Those in the air are left to the surface. */
function obstaclesOf(medium: IsotropicMedium, scene: Scene): Scene['obstacles'] {
  const { shape, origin, spacing } = latticeOf(medium.grid, medium.sampling);
  const strides = stridesOf(shape);
  const [surface] = scene.walls;
  const sample = new Float64Array(shape.length);
  const contains = (at: Float64Array): boolean => {
    let index = 0;
    for (let axis = 0; axis < shape.length; axis++) {
      const nearest = Math.round((at[axis] / scene.scale[axis] - origin[axis]) / spacing[axis]);
      const along = Math.max(0, Math.min(nearest, shape[axis] - 1));
      index += along * strides[axis];
      sample[axis] = (origin[axis] + along * spacing[axis]) * scene.scale[axis];
    }
    return medium.velocity[index] === 0 && !(surface && evaluateAnywhere(surface.shape, sample).value < 0);
  };
  return { spacing: spacing.map((step, axis) => step * scene.scale[axis]), contains };
}

function surfaceBoundary({ topography, surfaceFormula }: Speeds): Boundary | undefined {
  return (
    topography && {
      name: 'surface',
      depth: { values: topography, formula: surfaceFormula },
      beyond: 'vacuum',
    }
  );
}

function isotropicScene(medium: IsotropicMedium): Scene {
  const { grid, sampling, stack, formula, density, q } = medium;
  const fields = new FieldMaker(grid, stack ? 'node' : sampling);
  const ownMaterial = (): Material => {
    const values = withGapsFilled(medium.velocity, latticeOf(grid, sampling).shape, (speed) => speed === 0);
    return { velocity: { values, formula }, density, q };
  };
  const materials = stack?.layers ?? [ownMaterial()];
  const isElastic = materials.some(({ vs }) => vs);
  const layers = materials.map((material) => layerOf(material, fields, isElastic, grid.radius));
  const walls = (stack?.boundaries ?? [surfaceBoundary(medium), undefined]).map(
    (boundary) => boundary && wallOf(boundary, fields),
  );
  const scene: Scene = {
    ...fields.frame(),
    layers,
    walls,
    isAxial: grid.dimensions === 2 && stack?.sea?.sourceShape === 'point',
    isSea: stack?.sea !== undefined,
    defaultBounces: stack?.sea ? SEA_BOUNCES : stack ? 1 : 0,
  };
  return medium.hasVoid && !stack ? { ...scene, obstacles: obstaclesOf(medium, scene) } : scene;
}

function oneLayer(fields: FieldMaker, waves: readonly Wave[], density: PointFunction): Scene {
  return { ...fields.frame(), layers: [{ waves, density }], walls: [undefined, undefined] };
}

function modesOf(medium: AnisotropicMedium): ElasticMode[] {
  if (firstFluidNode(medium) >= 0) return ['qP'];
  if (medium.grid.dimensions === 2 && modulusNamed(medium.moduli, 'c44') === 0) return ['qP', 'qSV'];
  return medium.grid.dimensions === 2 || medium.isTransverse
    ? ['qP', 'qS1', 'qS2', 'qSV', 'qSH']
    : ['qP', 'qS1', 'qS2'];
}

/** The symmetry axis at the node nearest to a state. It only tells the two shear waves apart. */
function axisReader({ grid, angles }: AnisotropicMedium): AxisReader {
  return (state) => {
    const indices = grid.shape.map((count, axis) =>
      Math.min(Math.max(Math.round((state[axis] - grid.origin[axis]) / grid.spacing[axis]), 0), count - 1),
    );
    const node = flatIndex(indices, grid.strides);
    return directionOf(valueAt(angles[0], node), valueAt(angles[1], node));
  };
}

function anisotropicScene(medium: AnisotropicMedium): Scene {
  const fields = new FieldMaker(medium.grid, 'node');
  const moduli = rotatedModuli(medium);
  const components = moduli.map((modulus, index) =>
    fields.smooth(STIFFNESS_NAMES[index], modulus, moduli[0]),
  );
  const density = fields.reader(medium.density ?? 1);
  const [loss, shearLoss] = [medium.q, medium.qs ?? medium.q].map((q) => fields.loss(q));
  const waves = modesOf(medium).map((name) => ({
    name,
    hamiltonian: new ChristoffelHamiltonian(components, name, axisReader(medium)),
    loss: name === 'qP' ? loss : shearLoss,
    energyWeight: density,
  }));
  const surface = surfaceBoundary(medium);
  const top = surface && wallOf(surface, fields);
  return { ...oneLayer(fields, waves, density), walls: [top, undefined], cannotReflect: top !== undefined };
}

function movingFluidScene(medium: MovingFluidMedium): Scene {
  const d = medium.grid.dimensions;
  const fields = new FieldMaker(medium.grid, 'node');
  const speed = fields.smooth('velocity', medium.speed);
  const flow = medium.flow.map((part) => fields.smooth('flow', part, medium.speed));
  const density = fields.reader(medium.density ?? 1);
  // Blokhintsev's invariant: w = 1/(ρ c² Ω), where Ω = 1 − u·p = c|p|.
  const energyWeight: PointFunction = (state) => {
    speed.evaluate(state, 0);
    return 1 / (density(state) * speed.value ** 3 * norm(vectorAt(state, d, d)));
  };
  const hamiltonian = new MovingFluidHamiltonian(speed, flow);
  return oneLayer(fields, [{ name: 'P', hamiltonian, loss: fields.loss(medium.q), energyWeight }], density);
}

/** With no physics to go by, the amplitude is that of a scalar wave: a pressure at constant density. */
function customScene({ grid, squared }: HamiltonianMedium): Scene {
  const d = grid.dimensions;
  const fields = new FieldMaker(grid, 'node');
  const direction = Float64Array.from([0.48, 0.64, 0.6].slice(0, d));
  const centre = Float64Array.from(grid.pointAt(grid.shape.map((count) => (count - 1) / 2)));
  let slowness = direction.map((part) => 1e6 * part);
  slowness = slowness.map((part) => part / Math.sqrt(squared(centre, slowness)));
  const formula: PointFunction = (at) => squared(at, slowness);
  const samples = sampleProperty(
    'Hamiltonian',
    (...position: number[]) => formula(Float64Array.from(position)),
    samplesOf(grid, 'node'),
  );
  const steps = stepsFor(formula, fields.nodes, samples);
  if (!steps)
    throw new RaybeamError(
      'invalid-medium',
      'The Hamiltonian must be smooth in position, on the grid and a little beyond it.',
    );
  fields.resolve(false);
  const energyWeight: PointFunction = (state) => norm(vectorAt(state, d, d)) ** 2;
  return oneLayer(
    fields,
    [{ name: 'P', hamiltonian: new CustomHamiltonian(squared, steps), loss: 0, energyWeight }],
    () => 1,
  );
}

function buildScene(medium: RayMedium): Scene {
  if (medium.kind === 'isotropic') return isotropicScene(medium);
  if (medium.kind === 'anisotropic') return anisotropicScene(medium);
  return medium.kind === 'moving-fluid' ? movingFluidScene(medium) : customScene(medium);
}

/** Media do not change, so their splines are made once. */
const scenes = new WeakMap<RayMedium, Scene>();

export function sceneOf(caller: string, medium: RayMedium): Scene {
  if (
    !['isotropic', 'anisotropic', 'moving-fluid', 'hamiltonian'].includes(medium?.kind) ||
    !(medium.grid instanceof Grid)
  )
    throw new RaybeamError(
      'invalid-argument',
      `${caller} takes a medium first, such as isotropic(…), but got ${show(medium)}.`,
    );
  checkGrid(medium.grid);
  checkMetric(medium.grid);
  const scene = scenes.get(medium) ?? buildScene(medium);
  scenes.set(medium, scene);
  return scene;
}

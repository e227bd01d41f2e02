// Looks at a medium as rays see it, for pictures and for checks before the work.
import { type Grid, type IsotropicMedium, type Point, RaybeamError } from '../../src/index.js';
import type { Field, PointFunction } from '../../src/numerics/index.js';
import { placeIn } from '../tracing/setup.js';
import { type RayMedium, sceneOf } from './build.js';
import { clearanceOf, evaluateAnywhere, layerAt, type Scene, type Wave } from './scene.js';

function inScene({ scale }: Scene, point: Point): number[] {
  return point.map((coordinate, axis) => coordinate * scale[axis]);
}

/** Refuses a point that is outside the medium. */
export function checkPlace(medium: RayMedium, point: Point, label: string): void {
  placeIn(medium, sceneOf('checkPlace', medium), point, label);
}

export function isInMedium(medium: RayMedium, point: Point): boolean {
  try {
    checkPlace(medium, point, 'The point');
    return true;
  } catch (error) {
    if (error instanceof RaybeamError && error.code === 'outside-grid') return false;
    throw error;
  }
}

/** The phase speed of the fastest wave, or of the one named, towards `normal` at a point. NaN where there is none. */
export function speedReader(medium: RayMedium, name?: string): (point: Point, normal: Point) => number {
  const scene = sceneOf('speedReader', medium);
  const state = new Float64Array(2 * scene.dimensions);
  return (point, normal) => {
    state.set([...inScene(scene, point), ...normal]);
    const layer = layerAt(scene, state, normal);
    const isOutside =
      ([0, 1] as const).some((side) => clearanceOf(scene, layer, side, state) < -scene.slack) ||
      scene.obstacles?.contains(state);
    const wave = scene.layers[layer].waves.find((candidate) => candidate.name === (name ?? candidate.name));
    if (isOutside || !wave) return Number.NaN;
    return wave.speed
      ? evaluateAnywhere(wave.speed, state).value
      : Math.sqrt(evaluateAnywhere(wave.hamiltonian, state).value);
  };
}

/** A medium of one layer as its rays see it, for methods that must agree with them. */
export function smoothFluidOf(medium: IsotropicMedium): {
  speed: Field;
  loss: Wave['loss'];
  density: PointFunction;
  notes: readonly string[];
} {
  const { layers, notes } = sceneOf('smoothFluidOf', medium);
  const [{ waves, density }] = layers;
  return { speed: waves[0].speed as Field, loss: waves[0].loss, density, notes };
}

/** In 2-D, each wall as a line through the columns of a grid, held inside that grid. */
export function wallLines(medium: RayMedium, { shape, origin, end, spacing }: Grid): number[][][] {
  const scene = sceneOf('wallLines', medium);
  const xs = Array.from({ length: shape[0] }, (_, column) => origin[0] + column * spacing[0]);
  return scene.walls.flatMap((wall) => {
    if (!wall) return [];
    const depthAt = (x: number): number =>
      -evaluateAnywhere(wall.shape, Float64Array.from(inScene(scene, [x, 0]))).value;
    return [xs.map((x) => [x, Math.min(Math.max(depthAt(x), origin[1]), end[1])])];
  });
}

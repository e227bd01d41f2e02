// Two ways to solve ψ − GVψ = ψ⁽⁰⁾.
import { checkWhole, norm, RaybeamError } from '../../src/index.js';
import { gmres } from '../../src/numerics/index.js';
import { pacer } from '../backends/open.js';
import { digitsDone, notConverged, type Problem, type SteadyOptions } from '../steady/problem.js';
import { branchesOf, type Cluster, cutOf } from './clusters.js';
import { HierarchicalInverter, type Scatterer } from './hierarchical.js';

export interface System {
  readonly scatterer: Scatterer;
  readonly incident: Float64Array;
  /** I − GV. */
  apply(vector: Float64Array): Float64Array;
}

export interface Solution {
  readonly field: Float64Array;
  readonly iterations: number;
  readonly notes: readonly string[];
}

const KRYLOV_BYTES = 1e9;
const MOST_HIERARCHY_BYTES = 3e9;
/** The series is given up, and the ranks doubled, if the residual has not halved in this many terms. */
const PATIENCE = 3;

export async function byGmres(
  { incident, apply }: System,
  { tolerance, maxIterations = 2000 }: Problem,
  options: SteadyOptions,
): Promise<Solution> {
  const [field, pace] = [new Float64Array(incident.length), pacer(options)];
  const steps = gmres(
    apply,
    incident,
    field,
    tolerance,
    Math.max(20, Math.min(Math.floor(KRYLOV_BYTES / incident.byteLength), 400)),
  );
  for (;;) {
    const {
      done,
      value: { iterations, residual },
    } = steps.next();
    await pace(digitsDone(residual, tolerance), 100);
    if (done) return { field, iterations, notes: [] };
    if (iterations >= maxIterations && !(residual <= tolerance))
      throw notConverged(
        "GMRES's residual",
        iterations,
        residual,
        'Give more maxIterations, or the method "homotopy" or "pstd".',
      );
  }
}

/** A cut passes about two waves for each half wavelength along it, and the near fields of the cells beside it. */
function usualRank({ green, spacing, root, parts }: Scatterer, cluster: Cluster): number {
  const waves = 2 * ((green.wavenumber * spacing) / Math.PI) ** (root.box.length - 1);
  return 8 + cutOf(cluster) * (waves + (parts > 1 ? 0.5 : 0.1));
}

export function hierarchyBytes(scatterer: Scatterer, factor = 1): number {
  return branchesOf(scatterer.root).reduce(
    (bytes, cluster) =>
      bytes + 32 * scatterer.parts * (cluster.to - cluster.from) * factor * usualRank(scatterer, cluster),
    0,
  );
}

/** The homotopy series from ψ₀ = Hψ⁽⁰⁾. Its equations 28 to 30 come to ψ ← ψ + H(ψ⁽⁰⁾ − ψ + GVψ). */
export async function byHomotopy(
  { scatterer, incident, apply }: System,
  { tolerance, maxIterations = 100 }: Problem,
  options: SteadyOptions,
): Promise<Solution> {
  const [pace, size, notes] = [pacer(options), norm(incident), [] as string[]];
  const inverter = new HierarchicalInverter(scatterer);
  const usual = usualRank(scatterer, scatterer.root);
  for (let factor = checkWhole('rank', options.rank ?? Math.ceil(usual), 1, 1e5) / usual; ; factor *= 2) {
    const bytes = hierarchyBytes(scatterer, factor);
    if (bytes > MOST_HIERARCHY_BYTES)
      throw new RaybeamError(
        'too-large',
        `The hierarchical matrix would take ${(bytes / 1e9).toFixed(1)} GB, and the limit is ${MOST_HIERARCHY_BYTES / 1e9}. The methods "gmres" and "pstd" need far less.`,
      );
    const rankOf = (cluster: Cluster): number => Math.ceil(factor * usualRank(scatterer, cluster) - 1e-9);
    const inverse = await inverter.inverseOf(scatterer.root, rankOf, () => pace(0, 100));
    const [field, residuals] = [new Float64Array(incident.length), [] as number[]];
    for (let missing = incident, iterations = 0; ; iterations++) {
      const term = inverse({ rows: incident.length / 2, columns: 1, values: missing }).values;
      for (let at = 0; at < field.length; at++) field[at] += term[at];
      missing = apply(field).map((value, at) => incident[at] - value);
      const residual = size === 0 ? 0 : norm(missing) / size;
      await pace(digitsDone(residual, tolerance), 100);
      if (residual <= tolerance) return { field, iterations, notes };
      const isStalled = !(residual < (residuals[iterations - PATIENCE] ?? Number.POSITIVE_INFINITY) / 2);
      if (
        iterations >= maxIterations ||
        (isStalled && (residual < 1e-11 || rankOf(scatterer.root) > incident.length))
      )
        throw notConverged(
          "The homotopy series' residual",
          iterations,
          residual,
          'Give a larger rank, more maxIterations or a larger tolerance.',
        );
      if (isStalled) break;
      residuals.push(residual);
    }
    notes[0] = `The series converged only once its rank was raised to ${2 * rankOf(scatterer.root)}. Giving that rank would save time.`;
  }
}

// The long waves, which beams carry badly, go to PSTD on a coarse grid.
import { Frame, smoothStep } from '../beams/index.js';
import { addScaled, type FloatArray, Grid } from '../src/index.js';
import { mapAxes, meanBlend, type ScatteredBlend } from '../src/numerics/index.js';
import { combined, type Field, type Fluid, sincTaps, spreadOf } from '../waves/index.js';
import { type Branches, energyOf, type Motion, weighted } from './branches.js';
import { type Log, runPatch, usualStepOf } from './patch.js';
import { fluidOn, type Sides } from './region.js';

/** The low band gives way to the high one between these multiples of the crossover. */
const [WHOLLY_LOW, WHOLLY_HIGH] = [2 / 3, 4 / 3];
/** Coarse nodes in the shortest wavelength of the low band. */
const NODES_IN_WAVELENGTH = 3.5;
const HALF_WIDTH = 6;
const FEWEST_NODES = 8;

/** The crossover frequency at which the coarse grid has this many times the spacing. */
export function crossoverFor({ spacing }: Grid, slowest: number, coarsening: number): number {
  return slowest / (NODES_IN_WAVELENGTH * WHOLLY_HIGH * coarsening * Math.max(...spacing));
}

/** Band-limited interpolation of a wave between two grids of one extent, through the images in its walls. */
function resampler(from: Grid, to: Grid, sides: Sides): (values: FloatArray) => FloatArray {
  const frame = new Frame(
    from,
    sides,
    sides.map(() => HALF_WIDTH),
  );
  const maps = frame.domain.axes.map((axis, nth) =>
    Array.from({ length: to.shape[nth] }, (_, node): ScatteredBlend => {
      const { first, weights } = sincTaps(
        frame.corner[nth] + (node * to.spacing[nth]) / from.spacing[nth],
        HALF_WIDTH,
      );
      return { indices: Array.from(weights, (_, tap) => axis.indexOf(first + tap)), weights: [...weights] };
    }),
  );
  return (values) => mapAxes(frame.mirror(frame.pad(values)), frame.domain.shape, maps);
}

/** It is the density and the compressibility that average. */
function averagedOn(coarse: Grid, fine: Fluid): Fluid {
  const { shape, spacing } = fine.grid;
  const maps = shape.map((count, axis) => {
    const [nodes, ratio] = [
      new Float64Array(count).map((_, node) => node),
      coarse.spacing[axis] / spacing[axis],
    ];
    return Array.from({ length: coarse.shape[axis] }, (_, node) =>
      meanBlend(nodes, Math.min((node - 0.5) * ratio, count - 2), (node + 0.5) * ratio, false),
    );
  });
  const mean = (field: Field): Field => (typeof field === 'number' ? field : mapAxes(field, shape, maps));
  const fluid = fluidOn(
    coarse,
    { ...fine, speed: combined([fine.speed, fine.density], (c, rho) => 1 / (rho * c * c)) },
    mean,
  );
  return { ...fluid, speed: combined([fluid.speed, fluid.density], (kappa, rho) => (kappa * rho) ** -0.5) };
}

export class LowBand {
  /** The largest share of Σp² that it has taken from a field. */
  share = 0;
  readonly notes = new Set<string>();
  private readonly fine: Fluid;
  private readonly sides: Sides;
  private readonly crossover: number;
  private readonly coarse: Grid;

  /** The fluid is on the padded grid. */
  constructor(fine: Fluid, sides: Sides, crossover: number) {
    const { grid } = fine;
    const widest = spreadOf(fine.speed).min / (NODES_IN_WAVELENGTH * WHOLLY_HIGH * crossover);
    const open = sides.map(([low]) => Number(low !== 'periodic'));
    const lengths = grid.shape.map((count, axis) => (count - open[axis]) * grid.spacing[axis]);
    const cells = lengths.map((length, axis) =>
      Math.min(grid.shape[axis] - open[axis], Math.max(FEWEST_NODES, Math.ceil(length / widest))),
    );
    this.fine = fine;
    this.sides = sides;
    this.crossover = crossover;
    this.coarse = new Grid({
      shape: cells.map((count, axis) => count + open[axis]),
      spacing: cells.map((count, axis) => lengths[axis] / count),
      origin: grid.origin,
    });
  }

  /** Runs a wave's low band from one step to another, and takes it out of the wave. A band under `least` of it is left in. */
  async takeFrom(
    motion: Motion,
    branches: Branches,
    from: number,
    to: number,
    log: Log,
    least: number,
  ): Promise<void> {
    const { fine, coarse, sides } = this;
    const speed = this.speedUnder(motion);
    const cut = (2 * Math.PI * this.crossover) / speed;
    const lowPass = (k: number): number =>
      1 - smoothStep((k / cut - WHOLLY_LOW) / (WHOLLY_HIGH - WHOLLY_LOW));
    const [pressure, divergence] = [motion.pressure, motion.divergence].map(
      (part) => part && branches.filtered(part, lowPass),
    );
    const [low, whole] = [{ pressure: pressure as FloatArray, divergence }, motion].map((wave) =>
      energyOf(...Object.values(branches.forward(wave))),
    );
    if (!(low > least * whole)) return;
    this.share = Math.max(this.share, low / whole);
    addScaled(motion.pressure, -1, pressure as FloatArray);
    if (motion.divergence) addScaled(motion.divergence, -1, divergence as FloatArray);

    const fluid = averagedOn(coarse, fine);
    const [down, up] = [resampler(fine.grid, coarse, sides), resampler(coarse, fine.grid, sides)];
    const coarsening = Math.min(...coarse.spacing) / Math.min(...fine.grid.spacing);
    // A steady source of mass stands for the velocity, which would not be confined if the mean pressure changes.
    // As one that starts at once, it would radiate ωΔt/sin ωΔt too much.
    const length = speed * usualStepOf({ fluid, coarsening }, log);
    const rate =
      divergence && down(branches.filtered(divergence, (k) => (k ? Math.sin(k * length) / (k * length) : 1)));
    const sources = rate && [
      { distribution: weighted(rate, -1, fluid.density), kind: 'mass' as const, signal: () => 1 },
    ];
    const { notes } = await runPatch(
      {
        fluid,
        sides,
        from,
        to,
        coarsening,
        initial: down(pressure as FloatArray),
        sources,
        addToSnapshot: (snapshot, values) => addScaled(snapshot, 1, up(values)),
      },
      log,
    );
    for (const note of notes.filter((text) => text.includes('phase of the waves')))
      this.notes.add(`In the low band: ${note.replace(/ A --dt.*/, ' A shorter --dt would lessen that.')}`);
  }

  /** The greatest speed where the wave is, so that no part of the low band is above its frequencies. */
  private speedUnder({ pressure, divergence }: Motion): number {
    const { speed } = this.fine;
    if (typeof speed === 'number') return speed;
    let fastest = spreadOf(speed).min;
    for (const values of divergence ? [pressure, divergence] : [pressure]) {
      const { min, max } = spreadOf(values);
      const faintest = 0.01 * Math.max(max, -min);
      for (let node = 0; node < values.length; node++)
        if (Math.abs(values[node]) > faintest) fastest = Math.max(fastest, speed[node]);
    }
    return fastest;
  }
}

// In space, the wave is shared out anew for each leg of the run. What could reach the box in that time goes to
// PSTD in the true medium. The rest cannot tell that medium from the background, and goes to beams.
import { meanLength, periodsOf, smoothStep } from '../beams/index.js';
import type { ComplexArray } from '../src/numerics/fft/index.js';
import { type Fluid, outerOf, spreadOf } from '../waves/index.js';
import { Branches, weighted } from './branches.js';
import { type Log, runPatch } from './patch.js';
import { type Bounds, Region, reachFrom, type Sides, widened } from './region.js';

/** In wavelengths: the ramp between the two shares, and the least that waves run in a leg. */
const [RAMP, SHORTEST_RUN] = [3, 3];
/** They run at least this share of the grid's mean side, since each leg costs a transform of all of it. */
const SHARE_OF_GRID = 1 / 18;
const BINS = 256;

export class NearField {
  /** The longest leg in which the box takes part, in steps. */
  readonly legSteps: number;
  /** The legs that it took part in. */
  legs = 0;
  private readonly region: Region;
  private readonly fluid: Fluid;
  private readonly branches: Branches;
  /** PSTD's share of the wave, on the region. */
  private readonly share: Float64Array;
  /** For each node of the padded grid: how many bins it lies from the box. */
  private readonly bins: Uint8Array;
  /** The fastest wave crosses a bin in this many steps. */
  private readonly binSteps: number;
  private largest = 0;

  /** Both fluids and the box are on the padded grid. */
  constructor(
    whole: Fluid,
    background: Fluid,
    sides: Sides,
    box: Bounds,
    wavelength: number,
    timeStep: number,
  ) {
    const { grid } = whole;
    const side = meanLength(periodsOf(grid));
    const nearby = spreadOf(new Region(grid, sides, box).cut(background.speed)).max;
    this.legSteps = Math.ceil(Math.max(SHORTEST_RUN * wavelength, SHARE_OF_GRID * side) / nearby / timeStep);
    const [time, ramp] = [this.legSteps * timeStep, RAMP * wavelength];
    const reach = reachFrom(box, background, sides, time);
    const taken = widened(box, grid, reach + ramp);
    const region = new Region(
      grid,
      sides,
      widened(taken, grid, reachFrom(taken, background, sides, time) + wavelength),
    );
    const gaps = box.map(([first, last], axis) => {
      const turns = sides[axis][0] === 'periodic' ? [-1, 0, 1].map((turn) => turn * grid.shape[axis]) : [0];
      return new Float64Array(grid.shape[axis]).map(
        (_, node) =>
          grid.spacing[axis] *
          Math.min(...turns.map((turn) => Math.max(0, first - node - turn, node + turn - last))),
      );
    });
    const squares = outerOf(
      gaps.map((line) => line.map((gap) => gap * gap)),
      (a, b) => a + b,
    );
    const bin = Math.sqrt(spreadOf(squares).max) / (BINS - 1);
    this.region = region;
    this.fluid = region.cutFluid(whole);
    this.branches = new Branches(region.grid, region.sides, () => [
      region.cut(background.speed),
      region.cut(background.density),
    ]);
    this.share = region.cut(squares).map((square) => 1 - smoothStep((Math.sqrt(square) - reach) / ramp));
    this.bins = new Uint8Array(squares.length).map((_, node) => Math.sqrt(squares[node]) / bin);
    this.binSteps = bin / spreadOf(background.speed).max / timeStep;
  }

  /** The steps for which no more than a share of the wave's energy can reach the box. */
  quietSteps({ re, im }: ComplexArray, share: number): number {
    const energies = new Float64Array(BINS);
    for (let node = 0; node < re.length; node++) energies[this.bins[node]] += re[node] ** 2 + im[node] ** 2;
    this.largest = Math.max(
      this.largest,
      energies.reduce((a, b) => a + b),
    );
    let [bin, nearer] = [0, energies[0]];
    while (bin < BINS && nearer <= share * this.largest) nearer += energies[++bin];
    return bin === BINS ? Number.POSITIVE_INFINITY : Math.floor(bin * this.binSteps);
  }

  /** Takes its share out of a wave and runs that. Returns what adds the result to the wave at the leg's end. */
  async takeFrom(
    wave: ComplexArray,
    from: number,
    to: number,
    log: Log,
  ): Promise<(later: ComplexArray) => void> {
    const { region, fluid, branches, share } = this;
    const [re, im] = [wave.re, wave.im].map((part) => {
      const own = weighted(region.cut(part), 1, share);
      region.addTo(part, weighted(own, -1));
      return own;
    });
    const { pressure, divergence } = branches.backward({ re, im });
    const initial = { pressure, velocity: branches.velocityOf(divergence) };
    const result = branches.forward(
      await runPatch(
        {
          fluid,
          sides: region.sides,
          from,
          to,
          initial,
          addToSnapshot: (snapshot, values) => region.addTo(snapshot, values),
        },
        log,
      ),
    );
    this.legs++;
    return (later) => {
      region.addTo(later.re, result.re);
      region.addTo(later.im, result.im);
    };
  }
}

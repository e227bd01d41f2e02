// ∂τ/∂z = √(s² − τx²) from given times on the first row, by ENO2 across and TVD-RK2 down, one step for each row.
import { type Grid, RaybeamError, show } from '../../src/index.js';

/** At each node: τ, and the slopes that the scheme used. */
export interface Marched {
  readonly times: Float64Array;
  readonly slopeX: Float64Array;
  readonly slopeZ: Float64Array;
}

const GHOSTS = 2;
/** A ray whose sine to a side is less than this runs along it. To take that for 0 changes τz by 5e-5 of itself. */
const GRAZING_SINE = 0.01;
/** Beyond this sine a ray is about to turn, and no spacing would be fine enough. */
const TURNING_SINE = 0.999;
const REMEDY = 'invertTraveltimes has no such limit.';

function minmod(a: number, b: number): number {
  return a * b <= 0 ? 0 : Math.abs(a) < Math.abs(b) ? a : b;
}

function refusal(grid: Grid, column: number, row: number, fault: string): RaybeamError {
  return new RaybeamError('unsupported', `At ${show(grid.pointAt([column, row]))} ${fault} ${REMEDY}`);
}

/** Godunov's choice between the ENO slopes from each side of a node, times Δx. */
function upwindRise(line: Float64Array, at: number): number {
  const [before, after] = [line[at] - line[at - 1], line[at + 1] - line[at]];
  const bend = after - before;
  const left = Math.max(0, before + minmod(before - (line[at - 1] - line[at - 2]), bend) / 2);
  const right = Math.min(0, after - minmod(line[at + 2] - line[at + 1] - after, bend) / 2);
  return left >= -right ? left : right;
}

/** Continues the parabola at each end. */
function fillGhosts(line: Float64Array): void {
  for (let low = GHOSTS - 1, high = line.length - GHOSTS; low >= 0; low--, high++) {
    line[low] = 3 * (line[low + 1] - line[low + 2]) + line[low + 3];
    line[high] = 3 * (line[high - 1] - line[high - 2]) + line[high - 3];
  }
}

/** Refuses each of the three things that the scheme cannot follow. Returns the slope, which a side may make 0. */
function checkedSlope(grid: Grid, column: number, row: number, slope: number, slowness: number): number {
  const [dx, dz] = grid.spacing;
  const sine = Math.abs(slope) / slowness;
  if (!(sine < TURNING_SINE))
    throw refusal(grid, column, row, 'a ray turns to run level, and marching in depth cannot follow it.');
  if (column === (slope > 0 ? 0 : grid.shape[0] - 1)) {
    if (sine < GRAZING_SINE) return 0;
    throw refusal(grid, column, row, 'rays come in by the side, where no times are given. Widen the model.');
  }
  const tangent = sine / Math.sqrt(1 - sine * sine);
  if (tangent * dz <= dx * (1 + 1e-9)) return slope;
  const limit = show(Number((dx / tangent).toPrecision(3)));
  throw refusal(
    grid,
    column,
    row,
    `a ray crosses more than a column in each row, which is unstable. The spacing in z is ${show(dz)}, and must be under ${limit}.`,
  );
}

export function march(grid: Grid, slowness: Float64Array, top: Float64Array): Marched {
  const [[columns, rows], [dx, dz]] = [grid.shape, grid.spacing];
  const [times, slopeX, slopeZ] = [0, 1, 2].map(() => new Float64Array(grid.size));
  const [line, stage] = [0, 1].map(() => new Float64Array(columns + 2 * GHOSTS));
  const setSlopes = (from: Float64Array, row: number): void => {
    fillGhosts(from);
    for (let column = 0, node = row; column < columns; column++, node += rows) {
      slopeX[node] = checkedSlope(grid, column, row, upwindRise(from, GHOSTS + column) / dx, slowness[node]);
      slopeZ[node] = Math.sqrt(slowness[node] ** 2 - slopeX[node] ** 2);
    }
  };
  line.set(top, GHOSTS);
  for (let column = 0; column < columns; column++) times[column * rows] = top[column];
  for (let row = 0; row < rows - 1; row++) {
    setSlopes(line, row);
    for (let column = 0, node = row; column < columns; column++, node += rows)
      stage[GHOSTS + column] = times[node] + dz * slopeZ[node];
    setSlopes(stage, row + 1);
    for (let column = 0, node = row; column < columns; column++, node += rows)
      line[GHOSTS + column] = times[node + 1] = times[node] + (dz * (slopeZ[node] + slopeZ[node + 1])) / 2;
  }
  return { times, slopeX, slopeZ };
}

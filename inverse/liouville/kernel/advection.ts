// The state equations (14) of Leung and Qian (2007), by WENO3 and TVD-RK2, and the integrals over θ in their (28).
import {
  add,
  advectColumn,
  mul,
  splat,
  sub,
  wenoDifference,
} from '../../../eikonal/multivalued/kernel-parts/index';
import {
  across,
  addTo,
  angles,
  columns,
  EDGE_PULL,
  flowAt,
  INNER_PULL,
  isInflow,
  portAt,
  portCount,
  portValue,
  presentAt,
  pulledAt,
  rowBytes,
  setDepth,
  stage,
  stepZ,
  tangentAt,
  tangents,
} from './flow';

/** Ghosts continue the field in a line, but are level where a ray enters of which nothing is known. */
function fillGhosts(field: usize, hasInflow: bool): void {
  for (let index = 0; index < portCount; index++) {
    const port = portAt(index);
    const node = field + (port.node << 2);
    const inward = port.inward << 2;
    const edge = load<f32>(node);
    const rise = hasInflow || !isInflow(port) ? edge - load<f32>(node + inward) : 0;
    store<f32>(node - inward, edge + rise);
    store<f32>(node - 2 * inward, edge + 2 * rise);
  }
}

function pullToInflow(from: usize, to: usize, inflow: usize, row: i32, fraction: f32, share: f32): void {
  for (let index = 0; index < portCount; index++) {
    const port = portAt(index);
    if (!isInflow(port)) continue;
    const gap = portValue(inflow, row, fraction, index) - load<f32>(from + (port.node << 2));
    const pull = share * abs(flowAt(port)) * gap;
    addTo(to + (port.node << 2), EDGE_PULL * pull);
    addTo(to + ((port.node + port.inward) << 2), INNER_PULL * pull);
  }
}

function eulerStep(from: usize, to: usize, byTangent: f32, bySlowness: f32, share: f32): void {
  for (let column = 0; column < columns; column++) {
    const present = presentAt(column);
    const start = usize(column) * rowBytes;
    advectColumn(
      from + start,
      to + start,
      angles,
      rowBytes,
      tangents,
      across,
      present.turnX,
      present.turnZ,
      byTangent * stepZ,
      bySlowness * present.slowness,
      share,
    );
  }
}

/** Takes a field from a row to the next. Its source is `byTangent` tan θ + `bySlowness`/(c cos θ). `inflow` may be 0. */
export function advectRow(
  field: usize,
  inflow: usize,
  row: i32,
  steps: i32,
  byTangent: f32,
  bySlowness: f32,
): void {
  for (let step = 0; step < steps; step++) {
    for (let half = 0; half < 2; half++) {
      const fraction = f32(step + half) / f32(steps);
      const from = half ? stage : field;
      const to = half ? field : stage;
      const share: f32 = half ? 0.5 : 1;
      setDepth(row, fraction, steps);
      fillGhosts(from, inflow !== 0);
      eulerStep(from, to, byTangent, bySlowness, share);
      if (inflow) pullToInflow(from, to, inflow, row, fraction, share);
    }
  }
}

function sumOf(lanes: v128): f32 {
  const low = f32x4.extract_lane(lanes, 0) + f32x4.extract_lane(lanes, 1);
  return low + f32x4.extract_lane(lanes, 2) + f32x4.extract_lane(lanes, 3);
}

/** The share of `pullToInflow` in the differences along θ. */
function correlatePulls(field: usize, inflow: usize, row: i32, adjoint: usize, sums: usize): void {
  for (let index = 0; index < portCount; index++) {
    const port = portAt(index);
    if (abs(port.inward) !== 1 || !isInflow(port)) continue;
    const gap = portValue(inflow, row, 0, index) - load<f32>(field + (port.node << 2));
    const product = -f32(port.inward) * gap * pulledAt(adjoint, port);
    addTo(sums + 12 * port.column, product);
    addTo(sums + 12 * port.column + 4, product * tangentAt(port));
  }
}

/** For each column, the sums of λ Δf, tan θ λ Δf and λ sec θ, where Δf is the field's upwind difference in θ. */
export function correlateRow(field: usize, inflow: usize, row: i32, adjoint: usize, sums: usize): void {
  setDepth(row, 0, 1);
  fillGhosts(field, inflow !== 0);
  for (let column = 0; column < columns; column++) {
    const present = presentAt(column);
    const start = usize(column) * rowBytes;
    let plain = splat(0);
    let byTangent = splat(0);
    let bySecant = splat(0);
    for (let byte: usize = 0; byte < usize(angles) << 2; byte += 16) {
      const tangent = v128.load(tangents + byte);
      const lambda = v128.load(adjoint + start + byte);
      const flow = sub(mul(splat(present.turnZ), tangent), splat(present.turnX));
      const isReal = f32x4.gt(v128.load(tangents + 2 * rowBytes + byte), splat(0));
      const product = v128.and(isReal, mul(lambda, wenoDifference(field + start + byte, 4, flow)));
      plain = add(plain, product);
      byTangent = add(byTangent, mul(tangent, product));
      bySecant = add(bySecant, mul(lambda, v128.load(tangents + rowBytes + byte)));
    }
    store<f32>(sums + 12 * column, sumOf(plain));
    store<f32>(sums + 12 * column, sumOf(byTangent), 4);
    store<f32>(sums + 12 * column, sumOf(bySecant), 8);
  }
  if (inflow) correlatePulls(field, inflow, row, adjoint, sums);
}

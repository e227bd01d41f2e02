// The grid of (x, θ), and the flow (tan θ, m_z tan θ − m_x) over it at one depth. ../phase-grid.ts has the layout.

/** A node on an edge of the grid. A corner has two. */
@unmanaged
export class Port {
  /** In floats: from a field's first node, and on to the next node inward. */
  node: i32;
  inward: i32;
  column: i32;
  angle: i32;
}

/** A column's m_x, m_z and slowness. */
@unmanaged
export class Coefficients {
  turnX: f32;
  turnZ: f32;
  slowness: f32;
  unused: f32;
}

/**
 * Where a ray enters with a known value, the differences at the first two nodes change by these times the gap to that
 * value, as if the ghosts were mirrored about it. Unlike setting the node, that keeps the misfit continuous when a flow
 * changes sign. It bypasses WENO, whose weights would take a large gap for a jump.
 */
export const EDGE_PULL: f32 = 4.0 / 3;
export const INNER_PULL: f32 = -1.0 / 3;

export let columns = 0;
export let angles = 0;
export let portCount = 0;
export let rowBytes: usize = 0;
/** Three rows: tan θ, sec θ, and 1. All are 0 beyond the last angle. */
export let tangents: usize = 0;
/** Three spare fields. */
export let stage: usize = 0;
export let facesX: usize = 0;
export let facesAngle: usize = 0;
/** Of the present step: its length, and that over Δx. */
export let stepZ: f32 = 0;
export let across: f32 = 0;

let ports: usize = 0;
/** Coefficients for each row of the model, and after them those of the present step. */
let model: usize = 0;
let rows = 0;
let spacingX: f64 = 0;
let spacingZ: f64 = 0;
let spacingAngle: f64 = 0;

export function setPhaseGrid(
  angleData: usize,
  portData: usize,
  modelData: usize,
  spare: usize,
  fieldBytes: usize,
  stride: i32,
  columnCount: i32,
  rowCount: i32,
  angleCount: i32,
): void {
  tangents = angleData;
  ports = portData;
  model = modelData;
  stage = spare;
  facesX = spare + fieldBytes;
  facesAngle = spare + 2 * fieldBytes;
  rowBytes = usize(stride) << 2;
  columns = columnCount;
  rows = rowCount;
  angles = angleCount;
  portCount = 2 * (columns + angles);
}

export function setSteps(dx: f64, dz: f64, dAngle: f64): void {
  spacingX = dx;
  spacingZ = dz;
  spacingAngle = dAngle;
}

export function portAt(index: i32): Port {
  return changetype<Port>(ports + (usize(index) << 4));
}

function coefficientsAt(row: i32, column: i32): Coefficients {
  return changetype<Coefficients>(model + (usize(row * columns + column) << 4));
}

/** Times the step: the turns are in angles of the grid, and the slowness is a time. */
export function presentAt(column: i32): Coefficients {
  return coefficientsAt(rows, column);
}

function between(above: f32, under: f32, fraction: f32): f32 {
  return above + fraction * (under - above);
}

/** Sets the flow a fraction of the way from a row to the next, for one of so many steps between them. */
export function setDepth(row: i32, fraction: f32, steps: i32): void {
  stepZ = f32(spacingZ / steps);
  across = f32(spacingZ / steps / spacingX);
  const perAngle = f32(spacingZ / steps / spacingAngle);
  for (let column = 0; column < columns; column++) {
    const above = coefficientsAt(row, column);
    const under = coefficientsAt(min(row + 1, rows - 1), column);
    const present = presentAt(column);
    present.turnX = perAngle * between(above.turnX, under.turnX, fraction);
    present.turnZ = perAngle * between(above.turnZ, under.turnZ, fraction);
    present.slowness = stepZ * between(above.slowness, under.slowness, fraction);
  }
}

export function addTo(address: usize, value: f32): void {
  store<f32>(address, load<f32>(address) + value);
}

export function tangentAt(port: Port): f32 {
  return load<f32>(tangents + (usize(port.angle) << 2));
}

/** Along the port's axis, in nodes for each step. */
export function flowAt(port: Port): f32 {
  const present = presentAt(port.column);
  return abs(port.inward) === 1 ? present.turnZ * tangentAt(port) - present.turnX : across * tangentAt(port);
}

/** No flow counts as a positive one, as it does in the upwind differences. */
export function isInflow(port: Port): bool {
  return port.inward > 0 ? flowAt(port) >= 0 : flowAt(port) < 0;
}

/** The transpose of the pulls on a port's two nodes. */
export function pulledAt(adjoint: usize, port: Port): f32 {
  const node = adjoint + (port.node << 2);
  return EDGE_PULL * load<f32>(node) + INNER_PULL * load<f32>(node + (port.inward << 2));
}

/** Of a table with a number for each port of each row. */
export function portValue(table: usize, row: i32, fraction: f32, index: i32): f32 {
  const above = load<f32>(table + (usize(row * portCount + index) << 2));
  const under = load<f32>(table + (usize(min(row + 1, rows - 1) * portCount + index) << 2));
  return between(above, under, fraction);
}

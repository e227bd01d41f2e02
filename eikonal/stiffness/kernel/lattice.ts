// The kernel's view of the grid and the stencil. The lattice is the grid with walls between its rows
// and planes, as thick as the stencil is long, so that no step needs a bounds check.

/** A node's state is one of these, the address of its slot on the front, or says that it is accepted. */
export const WALL = 0;
export const FAR = 1;
/** An accepted node's state is this plus twice its face. States of slots are even, being addresses. */
const ACCEPTED = 3;

/** What the caller lays out. ../marcher.ts writes these fields in this order. */
@unmanaged
class Layout {
  states: usize;
  /** For each node: its source factor, then T, as float64. */
  values: usize;
  /** For each node: t*, as float32. 0 if the medium has no Q. */
  attenuation: usize;
  /** By the grid's own index. */
  records: usize;
  recordStride: usize;
  /** For each node: 1/Q, as float32. */
  losses: usize;
  /** The nodes in the order of their acceptance. */
  sequence: usize;
  heapKeys: usize;
  heapSlots: usize;
  vertices: usize;
  faces: usize;
  vertexCount: i32;
  strideX: i32;
  strideY: i32;
}

export const layout = changetype<Layout>(memory.data(offsetof<Layout>(), 16));

@unmanaged
export class Vertex {
  /** From the neighbour to the node that is updated. */
  x: f64;
  y: f64;
  z: f64;
  length: f64;
  /** The neighbour's part in the update, which is `weight` w − `known` = p·vertex. */
  weight: f64;
  known: f64;
  /** The same step in the lattice. */
  shift: i32;
  faceCount: i32;
}

/** The numbers of a vertex's faces follow it. */
const VERTEX_BYTES = 128;
/** A face has three corners. In 2-D the last repeats the first, and has no dual vector. */
const CORNER_BYTES = 32;

@unmanaged
export class Corner {
  dualX: f64;
  dualY: f64;
  dualZ: f64;
  vertex: i32;
  /** The face beyond the opposite edge. */
  across: i32;
}

export function layoutAddress(): usize {
  return changetype<usize>(layout);
}

export function vertexAt(index: i32): Vertex {
  return changetype<Vertex>(layout.vertices + index * VERTEX_BYTES);
}

export function faceOfVertex(vertex: Vertex, index: i32): i32 {
  return load<i32>(changetype<usize>(vertex) + (index << 2), offsetof<Vertex>());
}

export function cornerOf(face: i32, index: i32): Corner {
  return changetype<Corner>(layout.faces + (3 * face + index) * CORNER_BYTES);
}

/** A vector's coordinate along the corner's vertex. */
export function shareOf(corner: Corner, x: f64, y: f64, z: f64): f64 {
  return corner.dualX * x + corner.dualY * y + corner.dualZ * z;
}

export function stateOf(node: i32): i32 {
  return load<i32>(layout.states + (node << 2));
}

export function setState(node: i32, state: i32): void {
  store<i32>(layout.states + (node << 2), state);
}

export function isAccepted(state: i32): bool {
  return (state & 1) !== 0 && state !== FAR;
}

export function isOnFront(state: i32): bool {
  return (state & 1) === 0 && state !== WALL;
}

export function acceptedState(face: i32): i32 {
  return ACCEPTED + 2 * face;
}

export function faceOfState(state: i32): i32 {
  return (state - ACCEPTED) >> 1;
}

/** w: T less `cap` times the factor. */
export function smoothPart(cap: f64, node: i32): f64 {
  return timeAt(node) - cap * load<f64>(layout.values + (node << 4));
}

export function timeAt(node: i32): f64 {
  return load<f64>(layout.values + (node << 4), 8);
}

export function storeValues(node: i32, factor: f64, time: f64): void {
  store<f64>(layout.values + (node << 4), factor);
  store<f64>(layout.values + (node << 4), time, 8);
}

export function recordOf(sample: i32): usize {
  return layout.records + usize(sample) * layout.recordStride;
}

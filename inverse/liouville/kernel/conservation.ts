// The adjoint equation (24) of Leung and Qian (2007), λ_z + (uλ)_x + (vλ)_θ = 0, upwards by flux-form WENO3 and TVD-RK2.
// Fluxes are split by their sign, and λ is 0 on ghosts. Where WENO's weights are linear, this is the transpose of ./advection.ts.
import {
  add,
  below,
  choose,
  greater,
  lesser,
  mul,
  splat,
  sub,
  weno,
  where,
} from '../../../eikonal/multivalued/kernel-parts/index';
import {
  across,
  addTo,
  angles,
  columns,
  facesAngle,
  facesX,
  flowAt,
  isInflow,
  portAt,
  portCount,
  portValue,
  presentAt,
  pulledAt,
  rowBytes,
  setDepth,
  stepZ,
  tangents,
} from './flow';

/** The tails of a pulse are cut here, before they become denormal numbers, which are slow. */
const NEGLIGIBLE: f32 = 1e-15;

/** A face has the address of the node before it. Two faces beyond each edge carry flux. */
function fillFacesX(field: usize): void {
  for (let column = -2; column <= columns; column++) {
    const start = column * rowBytes;
    for (let byte: usize = 0; byte < usize(angles) << 2; byte += 16) {
      const node = field + start + byte;
      const flow = mul(v128.load(tangents + byte), splat(across));
      const isBackward = below(flow, splat(0));
      const before = v128.load(node);
      const after = v128.load(node + rowBytes);
      const farthest = choose(isBackward, v128.load(node - rowBytes), v128.load(node + 2 * rowBytes));
      const value = weno(farthest, choose(isBackward, before, after), choose(isBackward, after, before));
      v128.store(facesX + start + byte, mul(flow, value));
    }
  }
}

function turnAt(byte: usize, turnX: v128, turnZ: v128): v128 {
  return sub(mul(turnZ, v128.load(tangents + byte)), turnX);
}

function fillFacesAngle(field: usize): void {
  const zero = splat(0);
  for (let column = 0; column < columns; column++) {
    const turnX = splat(presentAt(column).turnX);
    const turnZ = splat(presentAt(column).turnZ);
    const start = usize(column) * rowBytes;
    for (let angle = -2; angle <= angles; angle += 4) {
      const byte = usize(angle << 2);
      const node = field + start + byte;
      const before = turnAt(byte, turnX, turnZ);
      const after = turnAt(byte + 4, turnX, turnZ);
      const rising = weno(
        mul(greater(turnAt(byte + 8, turnX, turnZ), zero), v128.load(node + 8)),
        mul(greater(after, zero), v128.load(node + 4)),
        mul(greater(before, zero), v128.load(node)),
      );
      const falling = weno(
        mul(lesser(turnAt(byte - 4, turnX, turnZ), zero), v128.load(node - 4)),
        mul(lesser(before, zero), v128.load(node)),
        mul(lesser(after, zero), v128.load(node + 4)),
      );
      v128.store(facesAngle + start + byte, add(rising, falling));
    }
  }
}

/** The transpose of the ghosts and the pulls, and the flux (26) that the misfit on the edges sends in. */
function closeEdges(from: usize, to: usize, sources: usize, row: i32, fraction: f32, share: f32): void {
  for (let index = 0; index < portCount; index++) {
    const port = portAt(index);
    const node = to + (port.node << 2);
    const inward = port.inward << 2;
    const outerFace = (abs(inward) === 4 ? facesAngle : facesX) + (port.node << 2) - max(inward, 0);
    const sign: f32 = inward > 0 ? share : -share;
    const first = sign * load<f32>(outerFace);
    const both = first + sign * load<f32>(outerFace - inward);
    // The outer face's flux has been counted as if it left the grid.
    addTo(node, first);
    if (sources) addTo(node, share * stepZ * portValue(sources, row, fraction, index));
    if (isInflow(port) && !sources) continue;
    addTo(node, both);
    addTo(node + inward, -both);
    if (isInflow(port)) addTo(node, -share * abs(flowAt(port)) * pulledAt(from, port));
  }
}

/** to ← (1 − share) to + share × (an Euler step of `from`), but for the edges. */
function eulerStep(from: usize, to: usize, share: f32): void {
  fillFacesX(from);
  fillFacesAngle(from);
  for (let column = 0; column < columns; column++) {
    for (let byte: usize = 0; byte < usize(angles) << 2; byte += 16) {
      const at = usize(column) * rowBytes + byte;
      const gainX = sub(v128.load(facesX + at), v128.load(facesX + at - rowBytes));
      const gainAngle = sub(v128.load(facesAngle + at), v128.load(facesAngle + at - 4));
      const next = add(v128.load(from + at), add(gainX, gainAngle));
      const mixed = add(mul(splat(share), next), mul(splat(1 - share), v128.load(to + at)));
      const real = mul(mixed, v128.load(tangents + 2 * rowBytes + byte));
      v128.store(to + at, where(below(splat(NEGLIGIBLE), f32x4.abs(real)), real));
    }
  }
}

/** Takes λ up to a row from the next. `spare` is a field with ghosts of 0. `sources` is 0 if the edges have no data. */
export function conserveRow(field: usize, spare: usize, sources: usize, row: i32, steps: i32): void {
  for (let step = steps; step > 0; step--) {
    for (let half = 0; half < 2; half++) {
      const fraction = f32(step - half) / f32(steps);
      const from = half ? spare : field;
      const to = half ? field : spare;
      const share: f32 = half ? 0.5 : 1;
      setDepth(row, fraction, steps);
      eulerStep(from, to, share);
      closeEdges(from, to, sources, row, fraction, share);
    }
  }
}

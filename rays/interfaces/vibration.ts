// What a ray's wave has kept through its interfaces: a complex displacement, scaled so that its squared
// length is the share of the energy. Vectors here are in (x, y, z).
import {
  along,
  cross,
  dot,
  type HalfSpace,
  norm,
  type ReflectionTable,
  unit,
  type Vector,
} from '../../src/index.js';
import { type Complex, complex, modulus, plus, pointBlend, scaled, times } from '../../src/numerics/index.js';
import { evaluateAnywhere, type Layer, type Wall } from '../scene/scene.js';
import {
  energyFlux,
  inPlaneCoefficient,
  lossySpeed,
  type Outgoing,
  outOfPlaneCoefficient,
  type Side,
  type Solid,
} from './coefficients.js';

/** A P wave has only `first`, along the ray. An S wave has `first` along its frame vector e, and `second` along ray × e. */
export interface Vibration {
  readonly first: Complex;
  readonly second: Complex;
}

const ZERO = complex(0);
const Y_AXIS = [0, 1, 0];
export const UNIT_VIBRATION: Vibration = { first: complex(1), second: ZERO };
export const SH_VIBRATION: Vibration = { first: ZERO, second: complex(1) };

export function strengthOf({ first, second }: Vibration): number {
  return Math.sqrt(first.re ** 2 + first.im ** 2 + second.re ** 2 + second.im ** 2);
}

/** The phase at which the displacement is largest, and its two components then, of which the larger is positive. */
export function majorAxis({ first, second }: Vibration): { phase: number; parts: number[] } {
  if (modulus(second) === 0) return { phase: Math.atan2(first.im, first.re), parts: [1, 0] };
  const square = plus(times(first, first), times(second, second));
  const phase = Math.atan2(square.im, square.re) / 2;
  const parts = unit([first, second].map(({ re, im }) => re * Math.cos(phase) + im * Math.sin(phase)));
  return parts[0] + parts[1] > 0
    ? { phase, parts }
    : { phase: phase + Math.PI, parts: parts.map((part) => -part) };
}

/** The frame vector of an SV wave: in the vertical plane of the ray, the way that the take-off angle grows. */
export function verticalFrame(direction: Vector, dimensions: number): number[] {
  const horizontal = dimensions === 2 ? Y_AXIS : cross([0, 0, 1], direction);
  return cross(norm(horizontal) > 1e-12 ? unit(horizontal) : Y_AXIS, direction);
}

export function solidAt({ waves, density }: Layer, at: Float64Array): Solid {
  const [vp, vs] = waves.map(({ speed }) => speed && complex(evaluateAnywhere(speed, at).value));
  return { vp: vp as Complex, vs, density: density(at) };
}

/** What lies beyond an outer wall at a point. */
export function sideBeyond(
  beyond: NonNullable<Wall['beyond']>,
  x: number,
  near: Solid,
): Side | ReflectionTable {
  if (typeof beyond === 'string' || 'grazing' in beyond) return beyond;
  const space = beyond.findLast(({ from }) => from === undefined || from <= x) as HalfSpace;
  const vs = space.vs ? lossySpeed(space.vs, space.qs) : undefined;
  return { vp: lossySpeed(space.velocity, space.q), vs, density: space.density ?? near.density };
}

function tabulated({ grazing, magnitude, phase }: ReflectionTable, angle: number): Complex {
  if (angle < grazing[0] - 1e-9 || angle > grazing[grazing.length - 1] + 1e-9) return ZERO;
  const { first, weights } = pointBlend(grazing, angle);
  const [size, turn] = [magnitude, phase].map(
    (list) => weights[0] * list[first] + weights[1] * list[first + 1],
  );
  return complex(size * Math.cos(turn), size * Math.sin(turn));
}

export interface Incidence {
  readonly near: Solid;
  readonly far: Side | ReflectionTable;
  readonly slowness: Vector;
  /** The wall's unit normal, on the side that the ray heads for. */
  readonly normal: Vector;
  /** Only an S wave has one. */
  readonly frame?: Vector;
  readonly dimensions: number;
}

/** The outgoing wave's vibration. Its frame vector is `binormal` × its direction. */
export function scatter(
  vibration: Vibration,
  incidence: Incidence,
  wanted: Outgoing,
): { vibration: Vibration; binormal: Vector } {
  const { near, far, slowness, normal, frame } = incidence;
  const across = cross(normal, slowness);
  const isOblique = incidence.dimensions === 3 && norm(across) > 1e-12 * norm(slowness);
  const binormal =
    incidence.dimensions === 2
      ? Y_AXIS
      : isOblique
        ? unit(across)
        : cross(unit(slowness), frame ?? verticalFrame(unit(slowness), 3));
  const s = dot(across, binormal);
  if (typeof far === 'object' && 'grazing' in far) {
    const coefficient = tabulated(far, Math.atan2(dot(slowness, normal), Math.abs(s)));
    return { vibration: { first: times(vibration.first, coefficient), second: ZERO }, binormal };
  }
  let [inPlane, outOfPlane] = [vibration.first, ZERO];
  if (frame) {
    const [cos, sin] = [dot(frame, cross(binormal, unit(slowness))), dot(frame, binormal)];
    inPlane = plus(scaled(vibration.first, cos), scaled(vibration.second, -sin));
    outOfPlane = plus(scaled(vibration.first, sin), scaled(vibration.second, cos));
  }
  const isShear = frame !== undefined;
  const isSameWave = wanted.isReflected && wanted.isShear === isShear;
  const gain = isSameWave
    ? 1
    : Math.sqrt(
        energyFlux(wanted.isReflected ? near : (far as Solid), wanted.isShear, s) /
          energyFlux(near, isShear, s),
      );
  const first = scaled(times(inPlane, inPlaneCoefficient(near, far, s, isShear, wanted)), gain);
  const second =
    isShear && wanted.isShear
      ? scaled(times(outOfPlane, outOfPlaneCoefficient(near, far, s, wanted.isReflected)), gain)
      : ZERO;
  return { vibration: { first, second }, binormal };
}

/** The unit vector along which an isotropic wave's displacement is largest. */
export function polarisationOf(vibration: Vibration, direction: Vector, frame: Vector | undefined): number[] {
  if (!frame) return [...direction];
  const { parts } = majorAxis(vibration);
  return along(
    frame.map((part) => part * parts[0]),
    parts[1],
    cross(direction, frame),
  );
}

// Plane waves at a flat contact between fluids, solids, a vacuum or a rigid wall: Zoeppritz's equations.
// The incident wave travels towards +n and has the slowness s along t. A P wave's displacement is along its
// direction of travel, and an SV wave's is that direction turned as t is to −n. The time factor is exp(−iωt).
import {
  type Complex,
  complex,
  minus,
  over,
  plus,
  scaled,
  solveComplex,
  times,
  upperRoot,
} from '../../src/numerics/index.js';

export interface Solid {
  readonly vp: Complex;
  /** A fluid has none. */
  readonly vs?: Complex;
  readonly density: number;
}

export type Side = Solid | 'vacuum' | 'rigid';

/** A wave that leaves the contact. */
export interface Outgoing {
  readonly isShear: boolean;
  readonly isReflected: boolean;
}

const ONE = complex(1);

/** A speed at which waves decay as exp(−ωT/2Q). */
export function lossySpeed(speed: number, q = Number.POSITIVE_INFINITY): Complex {
  return complex(speed, -speed / (2 * q));
}

/** The slowness along n of a wave that carries energy, or decays, towards +n. */
function normalSlowness(speed: Complex, s: number): Complex {
  return upperRoot(minus(over(ONE, times(speed, speed)), complex(s * s)));
}

function rigidity({ vs, density }: Solid): Complex {
  return vs ? scaled(times(vs, vs), density) : complex(0);
}

/** Displacement along t and n, then traction along t and n over iω, for a wave of amplitude 1. */
function motionOf(solid: Solid, { isShear, isReflected }: Outgoing, s: number): Complex[] {
  const speed = isShear ? (solid.vs as Complex) : solid.vp;
  const q = scaled(normalSlowness(speed, s), isReflected ? -1 : 1);
  const [along, across] = isShear
    ? [times(speed, q), scaled(speed, -s)]
    : [scaled(speed, s), times(speed, q)];
  const mu = rigidity(solid);
  const dilatation = plus(scaled(along, s), times(q, across));
  const pModulus = scaled(times(solid.vp, solid.vp), solid.density);
  return [
    along,
    across,
    times(mu, plus(times(q, along), scaled(across, s))),
    minus(times(pModulus, dilatation), scaled(times(mu, along), 2 * s)),
  ];
}

function betweenFluids(near: Solid, far: Side, s: number, isReflected: boolean): Complex {
  if (typeof far === 'string') return complex(far === 'rigid' ? 1 : -1);
  const own = scaled(normalSlowness(near.vp, s), far.density);
  const other = scaled(normalSlowness(far.vp, s), near.density);
  const reflection = over(minus(own, other), plus(own, other));
  // The pressure is continuous, and is the displacement times the impedance.
  return isReflected
    ? reflection
    : times(plus(ONE, reflection), over(scaled(near.vp, near.density), scaled(far.vp, far.density)));
}

/** The displacement of an outgoing P or SV wave, for an incident P or SV wave of 1. */
export function inPlaneCoefficient(
  near: Solid,
  far: Side,
  s: number,
  incidentIsShear: boolean,
  wanted: Outgoing,
): Complex {
  const farSolid = typeof far === 'string' ? undefined : far;
  if (!near.vs && !farSolid?.vs) return betweenFluids(near, far, s, wanted.isReflected);
  const waves = [near, farSolid].flatMap((solid, side) =>
    (solid ? (solid.vs ? [false, true] : [false]) : []).map((isShear) => ({
      isShear,
      isReflected: side === 0,
    })),
  );
  const motions = waves.map((wave) =>
    motionOf(wave.isReflected ? near : (far as Solid), wave, s).map((part) =>
      scaled(part, wave.isReflected ? -1 : 1),
    ),
  );
  const incident = motionOf(near, { isShear: incidentIsShear, isReflected: false }, s);
  // A fluid slips, a vacuum holds nothing in place, and a rigid wall bears any traction.
  const isContinuous = [
    near.vs && (farSolid?.vs || far === 'rigid'),
    far !== 'vacuum',
    far !== 'rigid',
    far !== 'rigid',
  ];
  const rows = [0, 1, 2, 3]
    .filter((part) => isContinuous[part])
    .map((part) =>
      [...motions, incident].map((motion) => scaled(motion[part], part < 2 ? near.density * near.vp.re : 1)),
    );
  return solveComplex(rows)[
    waves.findIndex((wave) => wave.isShear === wanted.isShear && wave.isReflected === wanted.isReflected)
  ];
}

/** The same for SH, which keeps to itself. */
export function outOfPlaneCoefficient(near: Solid, far: Side, s: number, isReflected: boolean): Complex {
  if (typeof far === 'string' || !far.vs) return complex(far === 'rigid' ? -1 : 1);
  const [own, other] = [near, far].map((solid) =>
    times(rigidity(solid), normalSlowness(solid.vs as Complex, s)),
  );
  return over(isReflected ? minus(own, other) : scaled(own, 2), plus(own, other));
}

/** The energy that a wave of amplitude 1 carries through a unit of the contact, up to a common factor. */
export function energyFlux(solid: Solid, isShear: boolean, s: number): number {
  const speed = isShear ? (solid.vs as Complex) : solid.vp;
  return solid.density * speed.re ** 2 * normalSlowness(speed, s).re;
}

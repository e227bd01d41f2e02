// A stiffness over density from the parameters of Thomsen (1986), "Weak elastic anisotropy", or from
// their orthorhombic form in Tsvankin (1997), "Anisotropic parameters and P-wave velocity for
// orthorhombic media". The definitions are exact: nothing assumes that the anisotropy is weak.
import { show } from '../../checks.js';
import type { Property } from '../property.js';
import { badMedium, FINITE, POSITIVE, type Rule } from '../quantity.js';
import { derive, type Gridded } from './derived.js';

/** Transverse isotropy. Give at most two of ε (or vx), δ and η. What is then left open is δ = 0, then ε = 0. */
export interface ThomsenParameters {
  /** The qP speed along the symmetry axis. */
  velocity?: Property;
  /** The shear speed along it. Without it, or where it is 0, the medium is acoustic and has only qP. */
  vs?: Property;
  epsilon?: Property;
  delta?: Property;
  gamma?: Property;
  /** The qP speed across the axis, in place of ε. */
  vx?: Property;
  /** (ε − δ)/(1 + 2δ). */
  eta?: Property;
}

/** Orthorhombic symmetry. The digit is the normal of a symmetry plane, and `vs` is polarised along axis 1. */
export interface TsvankinParameters {
  epsilon1?: Property;
  epsilon2?: Property;
  delta1?: Property;
  delta2?: Property;
  delta3?: Property;
  gamma1?: Property;
  gamma2?: Property;
}

export const THOMSEN_NAMES = ['epsilon', 'delta', 'gamma', 'vx', 'eta'] as const;
export const TSVANKIN_NAMES = [
  'epsilon1',
  'epsilon2',
  'delta1',
  'delta2',
  'delta3',
  'gamma1',
  'gamma2',
] as const;

type Name = keyof (ThomsenParameters & TsvankinParameters);

/** Reads an option, which is 0 if it is left out. */
export type Reader = (name: Name, rule: Rule) => Gridded;
/** Refuses the first node at which `fault` returns a text. */
export type Checker = (
  parts: readonly Gridded[],
  fault: (values: Float64Array) => string | undefined,
) => void;

const ABOVE_MINUS_HALF: Rule = {
  wording: 'finite and above -0.5',
  allows: (value) => value > -0.5 && FINITE.allows(value),
};
const NOT_NEGATIVE: Rule = {
  wording: '0 or more, and finite',
  allows: (value) => value >= 0 && FINITE.allows(value),
};

function stretched(modulus: Gridded, parameter: Gridded): Gridded {
  return parameter === 0
    ? modulus
    : derive([modulus, parameter], (values) => values[0] * (1 + 2 * values[1]));
}

/** c13 from δ, c33 and c55, or the same in another plane. Of the two roots, the one with c13 + c55 ≥ 0. */
function coupling(name: string, parts: readonly [Gridded, Gridded, Gridded], check: Checker): Gridded {
  check(parts, (values) =>
    values[1] * (1 + 2 * values[0]) >= values[2] && values[1] > values[2]
      ? undefined
      : `${name} is ${show(values[0])}, but with these speeds no solid has less than ` +
        `${show(Number(((values[2] / values[1] - 1) / 2).toPrecision(4)))}. Raise it, or lower vs`,
  );
  return derive(parts, (values) => {
    const [axial, shear] = [values[1], values[2]];
    return Math.sqrt((axial - shear) * (axial * (1 + 2 * values[0]) - shear)) - shear;
  });
}

function axialModuli(read: Reader, check: Checker): { velocity: Gridded; c33: Gridded; c55: Gridded } {
  const [velocity, vs] = [read('velocity', POSITIVE), read('vs', NOT_NEGATIVE)];
  check([velocity, vs], (values) =>
    values[1] < values[0]
      ? undefined
      : `vs is ${show(values[1])}, which is not under the velocity, ${show(values[0])}. Check their order and units`,
  );
  const [c33, c55] = [velocity, vs].map((speed) => derive([speed], (values) => values[0] ** 2));
  return { velocity, c33, c55 };
}

function epsilonAndDelta(options: ThomsenParameters, velocity: Gridded, read: Reader): [Gridded, Gridded] {
  const given = (['epsilon', 'vx', 'delta', 'eta'] as const).filter((name) => options[name] !== undefined);
  const hasEpsilon = given.includes('epsilon') || given.includes('vx');
  if (given.length > 2 || (given.includes('epsilon') && given.includes('vx')))
    throw badMedium(
      `${given.join(', ')} say the same thing twice. Give two of epsilon (or vx), delta and eta.`,
    );
  const epsilon = given.includes('vx')
    ? derive([read('vx', POSITIVE), velocity], (values) => ((values[0] / values[1]) ** 2 - 1) / 2)
    : read('epsilon', ABOVE_MINUS_HALF);
  const [delta, eta] = [read('delta', ABOVE_MINUS_HALF), read('eta', ABOVE_MINUS_HALF)];
  if (!given.includes('eta')) return [epsilon, delta];
  return hasEpsilon
    ? [epsilon, derive([epsilon, eta], (values) => (values[0] - values[1]) / (1 + 2 * values[1]))]
    : [derive([delta, eta], (values) => values[0] + values[1] * (1 + 2 * values[0])), delta];
}

/** The moduli that are not 0, by name. */
export function thomsenModuli(
  options: ThomsenParameters,
  read: Reader,
  check: Checker,
): Record<string, Gridded> {
  if (options.gamma !== undefined && options.gamma !== 0 && options.vs === undefined)
    throw badMedium('gamma describes shear waves, so it needs vs.');
  const { velocity, c33, c55 } = axialModuli(read, check);
  const [epsilon, delta] = epsilonAndDelta(options, velocity, read);
  const [c11, c66] = [stretched(c33, epsilon), stretched(c55, read('gamma', ABOVE_MINUS_HALF))];
  const c13 = coupling('delta', [delta, c33, c55], check);
  const c12 = c66 === 0 ? c11 : derive([c11, c66], (values) => values[0] - 2 * values[1]);
  return { c11, c22: c11, c33, c12, c13, c23: c13, c44: c55, c55, c66 };
}

export function tsvankinModuli(read: Reader, check: Checker): Record<string, Gridded> {
  const { c33, c55 } = axialModuli(read, check);
  const [epsilon1, epsilon2, delta1, delta2, delta3, gamma1, gamma2] = TSVANKIN_NAMES.map((name) =>
    read(name, ABOVE_MINUS_HALF),
  );
  const [c11, c22, c66] = [stretched(c33, epsilon2), stretched(c33, epsilon1), stretched(c55, gamma1)];
  const c44 = derive([c66, gamma2], (values) => values[0] / (1 + 2 * values[1]));
  const c12 = coupling('delta3', [delta3, c11, c66], check);
  const c13 = coupling('delta2', [delta2, c33, c55], check);
  const c23 = coupling('delta1', [delta1, c33, c44], check);
  return { c11, c22, c33, c12, c13, c23, c44, c55, c66 };
}

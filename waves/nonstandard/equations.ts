// The equations of Treeby, Wise and Cox (2018), section 3, by their symbols.
import { badArgument, checkRange, dot, isList, type Point, show } from '../../src/index.js';

/** ∂ᵃu/∂tᵃ = Lu + S, where L has constant coefficients. */
export interface Equation {
  /** a. */
  readonly order: 1 | 2;
  /** λ(k), by which L multiplies exp(ik·x): a number, or its real and imaginary parts. λ(−k) must be its conjugate. */
  symbol(wavevector: Point): number | readonly [number, number];
}

function checkRate(name: string, value: number): number {
  return checkRange(name, value, 0, Number.MAX_VALUE);
}

export const equations = {
  wave(velocity: number): Equation {
    return equations.dispersiveWave(velocity, 0, 1);
  },

  /** L = c²∇² + η(−∇²)^((y+1)/2). */
  dispersiveWave(velocity: number, eta: number, exponent: number): Equation {
    checkRate('velocity', velocity);
    checkRate('eta', eta);
    checkRange('exponent', exponent, 0, 3);
    return {
      order: 2,
      symbol: (k) => -(velocity ** 2) * dot(k, k) + eta * dot(k, k) ** ((exponent + 1) / 2),
    };
  },

  diffusion(diffusivity: number): Equation {
    return equations.bioheat(diffusivity, 0);
  },

  /** L = D∇² − P, which is also the diffusion of light. */
  bioheat(diffusivity: number, perfusion: number): Equation {
    checkRate('diffusivity', diffusivity);
    checkRate('perfusion', perfusion);
    return { order: 1, symbol: (k) => -diffusivity * dot(k, k) - perfusion };
  },

  /** L = D∇² − C·∇. */
  convectionDiffusion(diffusivity: number, flow: Point): Equation {
    checkRate('diffusivity', diffusivity);
    const symbol: Equation['symbol'] = (k) => {
      if (!isList(flow) || flow.length !== k.length)
        throw badArgument(`flow must be ${k.length} numbers, one for each axis, but is ${show(flow)}.`);
      return [-diffusivity * dot(k, k), -dot(k, flow)];
    };
    return { order: 1, symbol };
  },

  /** The linear one: L is the third derivative along the first axis. */
  kortewegDeVries(): Equation {
    return { order: 1, symbol: ([k]) => [0, -(k ** 3)] };
  },
} as const;

// Hankel's functions of the first kind and the orders 0 and 1, for positive arguments, to about 1e-11.
import { type Complex, complex, plus, polar, times } from './complex.js';

const EULER = 0.5772156649015329;
/** Below this, the power series loses fewer digits than the asymptotic one lacks. */
const CROSSOVER = 12.5;

/** Abramowitz and Stegun, 9.1.10 and 9.1.11. */
function bySeries(order: 0 | 1, x: number): Complex {
  let [bessel, weighted] = [0, 0];
  for (let k = 0, term = (x / 2) ** order, harmonic: number = order; k < 5 || Math.abs(term) > 1e-18; k++) {
    bessel += term;
    weighted += harmonic * term;
    term *= -((x / 2) ** 2) / ((k + 1) * (k + 1 + order));
    harmonic += 1 / (k + 1) + 1 / (k + 1 + order);
  }
  return complex(bessel, (2 * (Math.log(x / 2) + EULER) * bessel - weighted - (2 * order) / x) / Math.PI);
}

/** 9.2.7, up to its smallest term. */
function byExpansion(order: 0 | 1, x: number): Complex {
  let [total, term] = [complex(1), complex(1)];
  for (let k = 1; k < 2 * x && Math.abs(term.re + term.im) > 1e-17; k++) {
    term = times(term, complex(0, (4 * order - (2 * k - 1) ** 2) / (8 * k * x)));
    total = plus(total, term);
  }
  return times(total, polar(Math.sqrt(2 / (Math.PI * x)), x - ((2 * order + 1) * Math.PI) / 4));
}

export function hankel(order: 0 | 1, x: number): Complex {
  return x < CROSSOVER ? bySeries(order, x) : byExpansion(order, x);
}

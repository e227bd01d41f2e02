// Restarted GMRES (Saad and Schultz 1986) for complex vectors, which have each real part beside its imaginary one.
import { type Complex, complex, minus, modulus, over, plus, scaled, times } from './complex.js';
import { norm } from './vectors.js';

export interface Iterate {
  readonly iterations: number;
  /** Relative to the right-hand side. */
  readonly residual: number;
}

/** Σ conj(a) b. */
function innerProduct(a: Float64Array, b: Float64Array): Complex {
  let [re, im] = [0, 0];
  for (let at = 0; at < a.length; at += 2) {
    re += a[at] * b[at] + a[at + 1] * b[at + 1];
    im += a[at] * b[at + 1] - a[at + 1] * b[at];
  }
  return { re, im };
}

function addMultiple(target: Float64Array, { re, im }: Complex, other: Float64Array): void {
  for (let at = 0; at < target.length; at += 2) {
    target[at] += re * other[at] - im * other[at + 1];
    target[at + 1] += re * other[at + 1] + im * other[at];
  }
}

/** Givens's rotation, with a complex cosine and a real sine. */
function rotate(column: Complex[], at: number, [cosine, sine]: [Complex, number]): void {
  const [upper, lower] = [column[at], column[at + 1] ?? complex(0)];
  column[at] = plus(times(complex(cosine.re, -cosine.im), upper), scaled(lower, sine));
  column[at + 1] = minus(times(cosine, lower), scaled(upper, sine));
}

/** Improves `x` in place, and yields after each product, so that its caller can report or give up. It ends at the tolerance. */
export function* gmres(
  apply: (vector: Float64Array) => Float64Array,
  right: Float64Array,
  x: Float64Array,
  tolerance: number,
  restart: number,
): Generator<Iterate, Iterate> {
  const size = norm(right);
  for (let iterations = 0; ; ) {
    const first = apply(x).map((value, at) => right[at] - value);
    const length = norm(first);
    if (length <= tolerance * size) return { iterations, residual: length / size || 0 };
    const [basis, target] = [[first.map((value) => value / length)], [complex(length)]];
    const [columns, rotations]: [Complex[][], [Complex, number][]] = [[], []];
    for (let step = 0; step < restart && modulus(target[step]) > tolerance * size; step++) {
      const next = apply(basis[step]);
      const column = basis.map((vector) => {
        const share = innerProduct(vector, next);
        addMultiple(next, scaled(share, -1), vector);
        return share;
      });
      const rest = norm(next);
      basis.push(next.map((value) => value / rest));
      for (const [at, rotation] of rotations.entries()) rotate(column, at, rotation);
      const radius = Math.hypot(modulus(column[step]), rest);
      rotations.push([scaled(column[step], 1 / radius), rest / radius]);
      columns.push(column.with(step, complex(radius)));
      rotate(target, step, rotations[step]);
      yield { iterations: ++iterations, residual: modulus(target[step + 1]) / size };
    }
    for (let step = columns.length - 1; step >= 0; step--) {
      const share = over(target[step], columns[step][step]);
      addMultiple(x, share, basis[step]);
      for (let row = 0; row < step; row++) target[row] = minus(target[row], times(share, columns[step][row]));
    }
  }
}

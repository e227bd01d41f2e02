// Complex numbers, for coefficients and other work that is done once in a while.

export interface Complex {
  readonly re: number;
  readonly im: number;
}

export function complex(re: number, im = 0): Complex {
  return { re, im };
}

export function polar(size: number, angle: number): Complex {
  return { re: size * Math.cos(angle), im: size * Math.sin(angle) };
}

export function plus(a: Complex, b: Complex): Complex {
  return { re: a.re + b.re, im: a.im + b.im };
}

export function minus(a: Complex, b: Complex): Complex {
  return { re: a.re - b.re, im: a.im - b.im };
}

export function times(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

export function scaled(a: Complex, factor: number): Complex {
  return { re: a.re * factor, im: a.im * factor };
}

export function over(a: Complex, b: Complex): Complex {
  const size = b.re * b.re + b.im * b.im;
  return { re: (a.re * b.re + a.im * b.im) / size, im: (a.im * b.re - a.re * b.im) / size };
}

export function modulus(a: Complex): number {
  return Math.sqrt(a.re * a.re + a.im * a.im);
}

/** The square root whose imaginary part is not negative. */
export function upperRoot(a: Complex): Complex {
  const larger = Math.sqrt((modulus(a) + Math.abs(a.re)) / 2);
  const smaller = larger && Math.abs(a.im) / (2 * larger);
  const sign = a.im < 0 ? -1 : 1;
  return a.re >= 0 ? { re: sign * larger, im: smaller } : { re: sign * smaller, im: larger };
}

/** Solves a small system by Gauss-Jordan elimination. Each row ends with its right-hand side. */
export function solveComplex(system: readonly (readonly Complex[])[]): Complex[] {
  const rows = [...system];
  for (let pivot = 0; pivot < rows.length; pivot++) {
    for (let row = pivot + 1; row < rows.length; row++)
      if (modulus(rows[row][pivot]) > modulus(rows[pivot][pivot]))
        [rows[pivot], rows[row]] = [rows[row], rows[pivot]];
    const lead = rows[pivot].map((entry) => over(entry, rows[pivot][pivot]));
    rows.forEach((row, index) => {
      rows[index] =
        index === pivot ? lead : row.map((entry, column) => minus(entry, times(row[pivot], lead[column])));
    });
  }
  return rows.map((row) => row[rows.length]);
}

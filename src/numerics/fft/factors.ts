// How a transform of one length is cut into passes. Every back end follows this plan.

/** A pass of decimation in frequency. Complex tables alternate real and imaginary parts. */
export interface Pass {
  readonly radix: number;
  /** Between the elements of a butterfly. A block has this many butterflies. */
  readonly step: number;
  /** For each of those, the factors of its results 1 to radix − 1. */
  readonly twiddles: Float64Array;
}

export interface Factoring {
  readonly passes: readonly Pass[];
  /** Where the passes leave each frequency. */
  readonly order: Int32Array;
}

/** Rising. */
export function primeFactors(length: number): number[] {
  const primes: number[] = [];
  let rest = length;
  for (let prime = 2; prime * prime <= rest; prime++)
    for (; rest % prime === 0; rest /= prime) primes.push(prime);
  return rest > 1 ? [...primes, rest] : primes;
}

/** The least length from `least` whose only factors are 2, 3 and 5. */
export function quickLength(least: number): number {
  let length = Math.max(1, Math.ceil(least));
  while (primeFactors(length).some((prime) => prime > 5)) length++;
  return length;
}

/** exp(−2πi × turns(index)) for each index. */
export function phaseTable(count: number, turns: (index: number) => number): Float64Array {
  const table = new Float64Array(2 * count);
  for (let index = 0; index < count; index++) {
    const angle = 2 * Math.PI * turns(index);
    table[2 * index] = Math.cos(angle);
    table[2 * index + 1] = -Math.sin(angle);
  }
  return table;
}

/** The largest butterflies come last, where they need no twiddles. An eight saves a pass where there is an odd number of twos. */
function radicesOf(length: number): number[] {
  const primes = primeFactors(length);
  const twos = primes.filter((prime) => prime === 2).length;
  const fours = new Array<number>(twos >> 1).fill(4);
  if (twos % 2 === 1 && twos > 1) return [...fours.slice(1), ...primes.slice(twos), 8];
  return [...(twos === 1 ? [2] : fours), ...primes.slice(twos)];
}

export function factoringOf(length: number): Factoring {
  let block = length;
  const passes = radicesOf(length).map((radix): Pass => {
    const step = block / radix;
    const turns = (index: number): number =>
      (Math.floor(index / (radix - 1)) * (1 + (index % (radix - 1)))) / block;
    const twiddles = phaseTable(step * (radix - 1), turns);
    block = step;
    return { radix, step, twiddles };
  });
  const order = new Int32Array(length).map((_, frequency) => {
    let [place, rest] = [0, frequency];
    for (const { radix, step } of passes) {
      place += (rest % radix) * step;
      rest = Math.floor(rest / radix);
    }
    return place;
  });
  return { passes, order };
}

/** The wavenumber of each frequency of a transform. Nyquist's is negative. */
export function wavenumbers(length: number, spacing: number): Float64Array {
  return new Float64Array(length).map(
    (_, index) => (2 * Math.PI * (2 * index < length ? index : index - length)) / (length * spacing),
  );
}

// A shader may bind only a few buffers, so arrays and tables lie side by side in as few as will hold them.

/** Words of one page. */
export interface Slot {
  readonly page: number;
  readonly offset: number;
  readonly length: number;
}

export class Pages {
  /** In words. */
  readonly sizes: number[] = [];
  /** What is written once. Whole numbers are stored as floats' bits, offset so that none is denormal. */
  readonly tables: [Slot, Float32Array | Uint32Array][] = [];
  private readonly pageWords: number;

  constructor(pageBytes: number) {
    this.pageWords = Math.floor(pageBytes / 4);
  }

  reserve(length: number): Slot {
    const words = 64 * Math.ceil(Math.max(1, length) / 64);
    const roomy = this.sizes.findIndex((size) => size + words <= this.pageWords);
    const page = roomy >= 0 ? roomy : this.sizes.push(0) - 1;
    const offset = this.sizes[page];
    this.sizes[page] += words;
    return { page, offset, length };
  }

  addFloats(values: ArrayLike<number>): Slot {
    return this.addTable(Float32Array.from(values));
  }

  addWholes(values: ArrayLike<number>): Slot {
    return this.addTable(Uint32Array.from(values, (value) => value + WHOLE_BIAS));
  }

  private addTable(values: Float32Array | Uint32Array): Slot {
    const slot = this.reserve(values.length);
    this.tables.push([slot, values]);
    return slot;
  }
}

/** The bits of the least normal float32. A GPU may flush smaller ones to zero. */
const WHOLE_BIAS = 0x800000;

/** WGSL for a slot's float at an index. */
export function floatAt({ page, offset }: Slot, index: string): string {
  return `page${page}[${offset}u + ${index}]`;
}

export function wholeAt(slot: Slot, index: string): string {
  return `(bitcast<u32>(${floatAt(slot, index)}) - ${WHOLE_BIAS}u)`;
}

export function complexAt(slot: Slot, index: string): string {
  return `vec2f(${floatAt(slot, `2u * (${index})`)}, ${floatAt(slot, `2u * (${index}) + 1u`)})`;
}

export function literal(value: number): string {
  return `(${Math.fround(value).toExponential(9)}f)`;
}

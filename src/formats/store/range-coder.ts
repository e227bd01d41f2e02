// An adaptive binary range coder. Each context learns the chance that its next bit is 0.

const CERTAIN = 65536;
const WHOLE = 2 ** 32;
const LEAST_RANGE = 2 ** 24;
/** A context learns fast at first, and slowly once it has seen this many bits. */
const SETTLED = 62;

/** Writing and reading share this face, so that one function describes a stream for both. */
export abstract class BitCoder {
  protected range = WHOLE - 1;
  protected readonly chances: Uint16Array;
  private readonly counts: Uint8Array;

  constructor(contexts: number) {
    this.chances = new Uint16Array(contexts).fill(CERTAIN / 2);
    this.counts = new Uint8Array(contexts);
  }

  /** Returns the stream's next bit. A writer takes it from `bit`, which a reader ignores. */
  abstract code(context: number, bit: boolean): boolean;

  protected learn(context: number, bit: boolean): void {
    const chance = this.chances[context];
    const count = this.counts[context];
    const shift = 31 - Math.clz32(count + 2);
    this.chances[context] = bit ? chance - (chance >> shift) : chance + ((CERTAIN - chance) >> shift);
    if (count < SETTLED) this.counts[context] = count + 1;
  }
}

export class BitWriter extends BitCoder {
  private low = 0;
  private readonly bytes: number[] = [];

  code(context: number, bit: boolean): boolean {
    const bound = (this.range >>> 16) * this.chances[context];
    if (bit) this.raise(bound);
    this.range = bit ? this.range - bound : bound;
    for (; this.range < LEAST_RANGE; this.range *= 256) {
      this.bytes.push(this.low >>> 24);
      this.low = (this.low << 8) >>> 0;
    }
    this.learn(context, bit);
    return bit;
  }

  /** One more byte is enough, since a reader takes zeros beyond the end. */
  finish(): number[] {
    this.raise(LEAST_RANGE - 1);
    this.bytes.push(this.low >>> 24);
    return this.bytes;
  }

  private raise(amount: number): void {
    this.low += amount;
    if (this.low < WHOLE) return;
    this.low -= WHOLE;
    let at = this.bytes.length - 1;
    for (; this.bytes[at] === 255; at--) this.bytes[at] = 0;
    this.bytes[at]++;
  }
}

export class BitReader extends BitCoder {
  private value = 0;
  private at = 0;
  private readonly bytes: Uint8Array;

  constructor(contexts: number, bytes: Uint8Array) {
    super(contexts);
    this.bytes = bytes;
    while (this.at < 4) this.takeByte();
  }

  code(context: number): boolean {
    const bound = (this.range >>> 16) * this.chances[context];
    const bit = this.value >= bound;
    if (bit) this.value -= bound;
    this.range = bit ? this.range - bound : bound;
    for (; this.range < LEAST_RANGE; this.range *= 256) this.takeByte();
    this.learn(context, bit);
    return bit;
  }

  private takeByte(): void {
    this.value = 256 * this.value + (this.at < this.bytes.length ? this.bytes[this.at] : 0);
    this.at++;
  }
}

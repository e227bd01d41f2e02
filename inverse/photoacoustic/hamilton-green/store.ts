// The fans that are kept between products, and what there is to say of them all.
import type { Fan } from './fan.js';
import type { Batch } from './solver.js';

const MEGABYTE = 2 ** 20;
/** A fan gets a note if more than these shares of its knots are doubtful, or beyond a caustic. */
const [DOUBT, FOLDING] = [0.1, 0.01];

export class FanStore {
  private readonly kept = new Map<number, Fan>();
  private readonly seen = new Map<
    number,
    Pick<Fan, 'rays' | 'doubtful' | 'folded'> & { bytes: number; fits: boolean }
  >();
  private room: number;

  constructor(megabytes: number) {
    this.room = megabytes * MEGABYTE;
  }

  entryOf(nth: number): Batch['sensors'][number] {
    return { nth, fan: this.kept.get(nth), isNew: !this.seen.has(nth) };
  }

  /** The first to come stay. Products take the sensors in turn, so putting out old fans for new would save nothing. */
  offer(nth: number, fan: Fan): void {
    if (this.seen.has(nth)) return;
    const bytes = fan.knots.byteLength;
    const fits = bytes <= this.room;
    this.seen.set(nth, { rays: fan.rays, doubtful: fan.doubtful, folded: fan.folded, bytes, fits });
    if (!fits) return;
    this.room -= bytes;
    this.kept.set(nth, fan);
  }

  release(): void {
    this.kept.clear();
  }

  notes(): string[] {
    const all = [...this.seen.values()];
    if (all.length === 0) return [];
    const counts = all.map(({ rays }) => rays).sort((a, b) => a - b);
    const range = [...new Set([counts[0], counts.at(-1)])].join(' to ');
    const notes = [
      `Each sensor has a fan of ${range} traced rays, with more blended between them to about one a cell.`,
    ];
    const folded = all.filter((fan) => fan.folded > FOLDING).length;
    if (folded)
      notes.push(
        `The rays of ${folded} of ${all.length} sensors pass through caustics. Their phase is kept, but sources near a caustic are heard wrongly.`,
      );
    const doubtful = all.filter((fan) => fan.doubtful > DOUBT).length;
    if (doubtful)
      notes.push(
        `The rays of ${doubtful} of ${all.length} sensors scatter too wildly to be blended well. Give more smoothing, or use the full wave.`,
      );
    const left = all.filter(({ fits }) => !fits).length;
    if (left)
      notes.push(
        `The fans of ${left} of ${all.length} sensors are traced again for each product. ` +
          `With megabytes at ${Math.ceil(all.reduce((total, { bytes }) => total + bytes, 0) / MEGABYTE)}, all are kept.`,
      );
    return notes;
  }
}

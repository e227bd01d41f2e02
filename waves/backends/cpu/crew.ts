// Threads share a run by taking numbered tickets, each for a chunk of one stage. A ticket waits until all those of
// earlier stages are done. So a thread that is late or slow holds up no other, and results do not depend on who did what.
import { instantiate } from '../../../src/index.js';
import { fftKernel, type Stage, type StageFunction } from '../../../src/numerics/fft/index.js';
import { KERNEL_BASE64 } from './kernel.generated.js';

/** Words of the control block. The counters never restart, so a stale reading can win no ticket. Busy ones have a cache line each. */
const [NEXT, DONE, END, START, PROGRAM, FAILED] = [0, 16, 32, 33, 34, 35];
export const CONTROL_WORDS = 48;
const CHUNKS_PER_THREAD = 4;
/** Stages are short, so a thread looks this many times before it sleeps. */
const SPINS = 200_000;

/** Plain data, so that it can cross to a worker. */
export interface Schedule {
  readonly memory: WebAssembly.Memory;
  readonly control: number;
  readonly programs: readonly (readonly Stage[])[];
  readonly isDouble: boolean;
  /** For each thread. */
  readonly scratches: readonly number[];
}

interface Chunk {
  readonly call: StageFunction;
  readonly job: number;
  readonly from: number;
  readonly to: number;
  /** How many of its stage's chunks come before it. */
  readonly rank: number;
  readonly size: number;
}

export class CrewMember {
  private readonly control: Int32Array;
  private readonly programs: readonly (readonly Chunk[])[];
  private readonly scratch: number;
  private readonly isDouble: number;

  constructor({ memory, control, programs, isDouble, scratches }: Schedule, thread: number) {
    const calls = {
      ...fftKernel(memory),
      ...instantiate<Record<string, StageFunction>>(KERNEL_BASE64, memory),
    };
    const most = scratches.length === 1 ? 1 : CHUNKS_PER_THREAD * scratches.length;
    this.control = new Int32Array(memory.buffer, control, CONTROL_WORDS);
    this.scratch = scratches[thread];
    this.isDouble = Number(isDouble);
    this.programs = programs.map((stages) =>
      stages.flatMap(({ name, job, units }) => {
        const size = Math.min(units, most);
        const edge = (rank: number): number => Math.floor((rank * units) / size);
        return Array.from({ length: size }, (_, rank) => ({
          call: calls[name],
          job,
          from: edge(rank),
          to: edge(rank + 1),
          rank,
          size,
        }));
      }),
    );
  }

  /** Starts a run, helps with it, and returns whether it was finished. */
  lead(program: number, ticks: number): boolean {
    const { control } = this;
    const end = (control[END] + ticks * this.programs[program].length) | 0;
    control[START] = control[END];
    control[PROGRAM] = program;
    Atomics.store(control, END, end);
    Atomics.notify(control, END);
    this.takeTickets();
    return this.awaitDone(end);
  }

  /** A worker's whole life. */
  serve(): void {
    const { control } = this;
    try {
      for (;;) Atomics.wait(control, END, this.takeTickets());
    } finally {
      Atomics.store(control, FAILED, 1);
    }
  }

  /** Returns the end that it saw. */
  private takeTickets(): number {
    const { control } = this;
    for (;;) {
      const ticket = Atomics.load(control, NEXT);
      const end = Atomics.load(control, END);
      if (ticket === end) return end;
      if (Atomics.compareExchange(control, NEXT, ticket, (ticket + 1) | 0) !== ticket) continue;
      const chunks = this.programs[control[PROGRAM]];
      const place = (ticket - control[START]) | 0;
      const chunk = chunks[place % chunks.length];
      const first = (ticket - chunk.rank) | 0;
      if (!this.awaitDone(first)) return end;
      chunk.call(chunk.job, chunk.from, chunk.to, this.scratch, this.isDouble, (place / chunks.length) | 0);
      if (((Atomics.add(control, DONE, 1) + 1 - first) | 0) === chunk.size) Atomics.notify(control, DONE);
    }
  }

  /** False if a thread has failed. */
  private awaitDone(count: number): boolean {
    const { control } = this;
    for (let spins = 0; ; spins++) {
      const done = Atomics.load(control, DONE);
      if (((done - count) | 0) >= 0) return true;
      if (spins < SPINS) continue;
      if (Atomics.load(control, FAILED) !== 0) return false;
      Atomics.wait(control, DONE, done, 50);
    }
  }
}

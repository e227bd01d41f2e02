// Threads share a run round by round. Each claims its own chunks first, so that data stays in its core's cache, and then
// any that others have left. So a thread that is late or slow holds up no other, and results do not depend on who did what.
import { instantiate } from '../../../src/index.js';
import { fftKernel, type StageFunction } from '../../../src/numerics/fft/index.js';
import { KERNEL_BASE64 } from './kernel.generated.js';
import { type Call, type Round, shareOf } from './rounds.js';

/** Words in a cache line. */
const LINE = 16;
/**
 * Words of the control block. Rounds are numbered on from run to run, and OPEN is the one under way. From CLAIMS on,
 * each thread has a line with the round after the last in which each of its chunks was claimed.
 */
const [OPEN, DONE, END, START, PROGRAM, FAILED, CLAIMS] = [
  0,
  LINE,
  2 * LINE,
  2 * LINE + 1,
  2 * LINE + 2,
  2 * LINE + 3,
  3 * LINE,
];
const CHUNKS_PER_THREAD = 8;
/** Rounds are short, so a thread looks this many times before it sleeps. */
const SPINS = 200_000;

export function controlWords(threads: number): number {
  return CLAIMS + threads * LINE;
}

/** Plain data, so that it can cross to a worker. */
export interface Schedule {
  readonly memory: WebAssembly.Memory;
  readonly control: number;
  readonly programs: readonly (readonly Round[])[];
  readonly isDouble: boolean;
  /** For each thread. */
  readonly scratches: readonly number[];
}

interface Chunk {
  readonly claim: number;
  readonly calls: readonly (Omit<Call, 'name'> & { readonly run: StageFunction })[];
}

/** In the order in which a thread tries them: its own from the first, and then the others' from their last. */
function chunksFor(
  thread: number,
  threads: number,
  round: Round,
  functions: Record<string, StageFunction>,
): Chunk[] {
  const each = threads === 1 ? 1 : Math.ceil((CHUNKS_PER_THREAD * threads) / round.length);
  // As small integers, which the engine passes to a kernel without boxing them.
  const bound = ({ name, job, from, to }: Call): Chunk['calls'][number] => ({
    run: functions[name],
    job: job | 0,
    from: from | 0,
    to: to | 0,
  });
  const pieces = round.flatMap((chain) =>
    Array.from({ length: each }, (_, nth) => shareOf(chain, nth, each).map(bound)),
  );
  return Array.from({ length: threads }, (_, turn) => {
    const owner = (thread + turn) % threads;
    const [first, end] = [owner, owner + 1].map((rank) => Math.floor((rank * pieces.length) / threads));
    const chunks = pieces
      .slice(first, end)
      .map((piece, nth) => ({ calls: piece, claim: CLAIMS + owner * LINE + nth }));
    return turn === 0 ? chunks : chunks.reverse();
  })
    .flat()
    .filter(({ calls }) => calls.length > 0);
}

export class CrewMember {
  private readonly control: Int32Array;
  private readonly programs: readonly (readonly (readonly Chunk[])[])[];
  private readonly scratch: number;
  private readonly isDouble: number;

  constructor({ memory, control, programs, isDouble, scratches }: Schedule, thread: number) {
    const calls = {
      ...fftKernel(memory),
      ...instantiate<Record<string, StageFunction>>(KERNEL_BASE64, memory),
    };
    this.control = new Int32Array(memory.buffer, control, controlWords(scratches.length));
    this.scratch = scratches[thread] | 0;
    this.isDouble = Number(isDouble);
    this.programs = programs.map((rounds) =>
      rounds.map((round) => chunksFor(thread, scratches.length, round, calls)),
    );
  }

  /** Starts a run, helps with it, and returns whether it was finished. */
  lead(program: number, ticks: number): boolean {
    const { control } = this;
    const end = (control[END] + ticks * this.programs[program].length) | 0;
    Atomics.store(control, START, control[END]);
    Atomics.store(control, PROGRAM, program);
    Atomics.store(control, END, end);
    Atomics.notify(control, END);
    this.work();
    return Atomics.load(control, OPEN) === end;
  }

  /** A worker's life, unless a thread fails. */
  serve(): void {
    const { control } = this;
    try {
      while (Atomics.load(control, FAILED) === 0) Atomics.wait(control, END, this.work());
    } finally {
      Atomics.store(control, FAILED, 1);
    }
  }

  /** Returns the end that it saw. */
  private work(): number {
    const { control } = this;
    for (;;) {
      const open = Atomics.load(control, OPEN);
      const end = Atomics.load(control, END);
      if (open === end) return end;
      const rounds = this.programs[Atomics.load(control, PROGRAM)];
      const place = (open - Atomics.load(control, START)) | 0;
      // What was just read is of this round's run only if the round is still open.
      if (Atomics.load(control, OPEN) !== open) continue;
      this.workOn(rounds[place % rounds.length], (open + 1) | 0, (place / rounds.length) | 0);
      if (!this.awaitClosed(open)) return end;
    }
  }

  private workOn(chunks: readonly Chunk[], next: number, tick: number): void {
    const { control } = this;
    for (let nth = 0; nth < chunks.length; nth++) {
      const { claim, calls } = chunks[nth];
      const last = Atomics.load(control, claim);
      if (((last - next) | 0) >= 0 || Atomics.compareExchange(control, claim, last, next) !== last) continue;
      for (let turn = 0; turn < calls.length; turn++) {
        const { run, job, from, to } = calls[turn];
        run(job, from, to, this.scratch, this.isDouble, tick);
      }
      if (Atomics.add(control, DONE, 1) + 1 < chunks.length) continue;
      Atomics.store(control, DONE, 0);
      Atomics.store(control, OPEN, next);
      Atomics.notify(control, OPEN);
    }
  }

  /** False if a thread has failed. */
  private awaitClosed(round: number): boolean {
    const { control } = this;
    for (let spins = 0; Atomics.load(control, OPEN) === round; spins++) {
      if (spins < SPINS) continue;
      if (Atomics.load(control, FAILED) !== 0) return false;
      Atomics.wait(control, OPEN, round, 50);
    }
    return true;
  }
}

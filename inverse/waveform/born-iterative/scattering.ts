// The whole survey's fields, and its data operator, which holds those fields fixed. A team of threads does both.
import { addScaled, countOf, largestOf, type PoolOptions } from '../../../src/index.js';
import { Team } from '../../../src/team/index.js';
import { pacer } from '../../../waves/index.js';
import type { Solve } from './domain.js';
import { greensOf, type Plan } from './plan.js';
import { type Answer, MOST_SHOTS, type Run, Solver, type Task } from './solver.js';

/** Sources that are solved in turn, each from those before. Threads take such chains side by side. */
const LONGEST_CHAIN = 50;

/** Divides by the largest size, and returns that. The kernel works in float32, whose range some units would leave. */
function normalise(values: Float64Array): number {
  const scale = largestOf(values) || 1;
  for (let at = 0; at < values.length; at++) values[at] /= scale;
  return scale;
}

/** Data are shaped [frequency, shot, receiver], with each real part beside its imaginary one. */
export class Scattering {
  private readonly plan: Plan;
  private readonly team: Team<Task, Answer>;
  private readonly pace: (done: number, total: number) => Promise<void>;
  /** For each frequency and shot: its incident field over its row of the table. */
  private readonly gains: readonly number[];

  /** `strengths` multiply the shots. */
  constructor(plan: Plan, strengths: readonly number[], { threads, signal }: PoolOptions) {
    const solver = new Solver(plan);
    const worker = (): URL => new URL('./node/worker.js', import.meta.url);
    this.plan = plan;
    this.team = new Team({ worker, shared: plan, work: (task) => solver.work(task) }, { threads, signal });
    this.pace = pacer({ signal });
    this.gains = greensOf(plan).flatMap(({ wavenumber, volume }) =>
      strengths.map((strength) => (plan.sources ? strength / (wavenumber ** 2 * volume) : strength)),
    );
  }

  /** Comes first. The fields are then the incident ones. */
  async tabulate(): Promise<void> {
    const { receivers, shots, areTransceivers, incident, total } = this.plan;
    await this.run(
      [
        ...this.runsOf(receivers.length, 4).map((run): Task => ({ ...run, kind: 'hearing' })),
        ...this.runsOf(areTransceivers ? 0 : shots, 4).map((run): Task => ({ ...run, kind: 'incident' })),
      ],
      () => {},
    );
    total.set(incident);
  }

  /** Finds the fields in these contrasts, and gives how each solve went. It ends at the first round in which one fails. */
  async solve(contrasts: Float64Array, onShare?: (share: number) => void): Promise<Solve[]> {
    const { shots, incident, total } = this.plan;
    const [chains, solves] = [this.runsOf(shots, LONGEST_CHAIN), [] as Solve[]];
    if (!contrasts.some(Boolean)) {
      total.set(incident);
      return solves;
    }
    for (let length = 1; length <= LONGEST_CHAIN && solves.every(({ converged }) => converged); length++)
      await this.run(
        chains
          .filter(({ from, to }) => from + length <= to)
          .map((chain) => ({ ...chain, to: chain.from + length, kind: 'solve', values: contrasts })),
        (solve) => {
          solves.push(solve as Solve);
          onShare?.(solves.length / this.gains.length);
        },
      );
    return solves;
  }

  async forward(contrasts: Float64Array): Promise<Float64Array> {
    const { shots, receivers } = this.plan;
    const [runs, values] = [this.runsOf(shots, MOST_SHOTS), contrasts.slice()];
    const [data, scale] = [new Float64Array(2 * this.gains.length * receivers.length), normalise(values)];
    await this.run(
      runs.map((run) => ({ ...run, kind: 'forward', values })),
      (heard, nth) => this.partOf(data, runs[nth]).set(heard as Float64Array),
    );
    return this.amplified(data, scale);
  }

  /** Its values on the edges mean nothing. */
  async adjoint(data: Float64Array): Promise<Float64Array> {
    const { shots, shape } = this.plan;
    const weights = this.amplified(data.slice(), 1);
    const [gradient, scale] = [new Float64Array(3 * countOf(shape)), normalise(weights)];
    await this.run(
      this.runsOf(shots, MOST_SHOTS).map((run) => ({
        ...run,
        kind: 'adjoint',
        values: this.partOf(weights, run).slice(),
      })),
      (part) => addScaled(gradient, scale, part as Float64Array),
    );
    return gradient;
  }

  close(): Promise<void> {
    return this.team.close();
  }

  private run(tasks: readonly Task[], take: (answer: Answer, nth: number) => unknown): Promise<void> {
    return this.team.run(tasks, (answer, nth) => {
      take(answer, nth);
      return this.pace(nth + 1, tasks.length);
    });
  }

  /** At each frequency, about equal runs. They do not depend on the threads, and so neither does the result. */
  private runsOf(count: number, longest: number): Run[] {
    const parts = Math.ceil(count / longest);
    const startOf = (part: number): number => Math.round((part * count) / parts);
    return this.plan.wavenumbers.flatMap((_, frequency) =>
      Array.from({ length: parts }, (_, part) => ({ frequency, from: startOf(part), to: startOf(part + 1) })),
    );
  }

  private partOf(data: Float64Array, { frequency, from, to }: Run): Float64Array {
    const { shots, receivers } = this.plan;
    return data.subarray(...[from, to].map((shot) => 2 * receivers.length * (frequency * shots + shot)));
  }

  private amplified(data: Float64Array, scale: number): Float64Array {
    const length = 2 * this.plan.receivers.length;
    for (const [row, gain] of this.gains.entries())
      for (let at = row * length; at < (row + 1) * length; at++) data[at] *= scale * gain;
    return data;
  }
}

// Fast marching in float64 with a binary heap: the plain form of what the SIMD kernel does.
import { type Medium, MinHeap } from '../../src/index.js';
import type { Times } from '../method.js';
import { linearise } from './linearised-update.js';
import { LocalSolver } from './local-solver.js';
import { type Marcher, type Seeds, type Start, seedMargin } from './scheme.js';
import type { Recording, Tape } from './tape.js';

const OPEN = 0;
const SEED = 1;
const ACCEPTED = 2;

/** The medium with the air over its hollows slowed. */
function withPenalties(medium: Medium): Medium {
  if (!medium.penalties?.size) return medium;
  const velocity = Float64Array.from(medium.velocity);
  for (const [sample, factor] of medium.penalties) velocity[sample] /= factor;
  return { ...medium, velocity };
}

export class HeapMarcher implements Marcher {
  private readonly medium: Medium;
  private readonly order: 1 | 2;
  /** τ = T/r during a march, and T after it. */
  private readonly tau: Float64Array;
  private readonly states: Uint8Array;
  private readonly losses: Float64Array | undefined;

  constructor(medium: Medium, order: 1 | 2, losses: Float64Array | undefined) {
    this.losses = losses;
    this.medium = withPenalties(medium);
    this.order = order;
    this.tau = new Float64Array(medium.grid.size);
    this.states = new Uint8Array(medium.grid.size);
  }

  march(start: Start, seedLosses: Seeds): Times {
    const { tau, states, losses } = this;
    const tStar = losses && new Float64Array(tau.length).fill(Number.POSITIVE_INFINITY);
    if (tStar) for (const node of start.seeds.keys()) tStar[node] = seedLosses.get(node) ?? 0;
    const solver = this.solverFor(start);
    this.spread(start, solver, (node) => {
      if (tStar) tStar[node] = solver.attenuation(losses, tStar);
    });
    for (let node = 0; node < tau.length; node++) {
      if (states[node] === ACCEPTED) tau[node] = start.time + tau[node] * solver.moveTo(node);
    }
    return { values: tau, tStar };
  }

  record(start: Start, tape: Tape): Recording {
    const entries = new Int32Array(this.tau.length);
    for (const [nth, node] of [...start.seeds.keys()].entries()) entries[node] = 1 + nth;
    tape.rewind(start.seeds.size);
    const solver = this.solverFor(start);
    this.spread(start, solver, (node) => {
      const { nodes, weights } = linearise(solver.last);
      entries[node] = tape.append(
        nodes.map((other, pair) => (pair === 0 ? node : entries[other])),
        weights,
      );
    });
    return { tauAt: (node) => this.tau[node], entryAt: (node) => entries[node] };
  }

  release(): void {}

  private solverFor(start: Start): LocalSolver {
    return new LocalSolver(this.medium, this.order, this.tau, start.kind === 'point' ? start.at : undefined);
  }

  /** Fills in τ. `onUpdate` is called when a node's new τ has been stored. */
  private spread(start: Start, solver: LocalSolver, onUpdate: (node: number) => void): void {
    const { tau, states, medium } = this;
    const { shape, strides } = medium.grid;
    const margin = seedMargin(medium.grid, start);
    const front = new MinHeap();

    const update = (node: number): void => {
      const next = solver.solve(node);
      const yields = states[node] === OPEN || next < tau[node] - margin * solver.slowness;
      if (!yields || next === Number.POSITIVE_INFINITY) return;
      if (next < tau[node]) front.push(node, next * solver.distance);
      tau[node] = next;
      states[node] = OPEN;
      onUpdate(node);
    };

    tau.fill(Number.POSITIVE_INFINITY);
    states.fill(OPEN);
    for (const [node, value] of start.seeds) {
      tau[node] = value;
      states[node] = SEED;
      front.push(node, value * solver.moveTo(node));
    }
    while (front.size > 0) {
      const node = front.pop();
      if (states[node] === ACCEPTED) continue;
      // Where the ray is square to an axis, the derivative along it needs a neighbour that is
      // slightly later. That neighbour has a time by now.
      update(node);
      states[node] = ACCEPTED;
      strides.forEach((stride, axis) => {
        const along = Math.floor(node / stride) % shape[axis];
        if (along > 0 && states[node - stride] !== ACCEPTED) update(node - stride);
        if (along < shape[axis] - 1 && states[node + stride] !== ACCEPTED) update(node + stride);
      });
    }
  }
}

// Sound in a steady wind or current.
import { checkOptions, show } from '../checks.js';
import { axisNames, checkFlatGrid, type Grid } from '../grid/grid.js';
import { type Property, samplesOf } from './property.js';
import { badMedium, FINITE, POSITIVE, QUALITY, quantityOf, type Sampled, valueAt } from './quantity.js';

export interface MovingFluidOptions {
  grid: Grid;
  /** The speed of sound in the fluid at rest. */
  velocity: Property;
  /** The fluid's own velocity: one property for each axis. It must be slower than sound. */
  flow: readonly Property[];
  density?: Property;
  q?: Property;
}

/** Make one with {@link movingFluid}. */
export interface MovingFluidMedium {
  readonly kind: 'moving-fluid';
  readonly grid: Grid;
  /** @internal */
  readonly speed: number | Sampled;
  /** @internal */
  readonly flow: readonly (number | Sampled)[];
  /** @internal */
  readonly density?: number | Sampled;
  /** @internal */
  readonly q?: number | Sampled;
}

/** Describes a moving fluid. Its arrays are on the nodes, and are checked and copied. */
export function movingFluid(options: MovingFluidOptions): MovingFluidMedium {
  checkOptions('movingFluid', options, ['grid', 'velocity', 'flow', 'density', 'q']);
  const { grid } = options;
  checkFlatGrid('A moving fluid', grid);
  const axes = axisNames(grid.dimensions);
  if (!Array.isArray(options.flow) || options.flow.length !== axes.length)
    throw badMedium(
      `flow must list a property for each of ${axes.join(', ')}, but is ${show(options.flow)}.`,
    );
  const nodes = samplesOf(grid, 'node');
  const speed = quantityOf('velocity', options.velocity, nodes, POSITIVE);
  const flow = options.flow.map((part, axis) => quantityOf(`flow along ${axes[axis]}`, part, nodes, FINITE));
  for (let node = 0; node < grid.size; node++) {
    const [sound, ...parts] = [speed, ...flow].map((part) => valueAt(part, node));
    if (Math.hypot(...parts) >= sound)
      throw badMedium(
        `At ${show(grid.position(node))} the flow is ${show(Math.hypot(...parts))}. It must be slower than sound, ${show(sound)}.`,
      );
  }
  const density =
    options.density === undefined ? undefined : quantityOf('density', options.density, nodes, POSITIVE);
  const q = options.q === undefined ? undefined : quantityOf('q', options.q, nodes, QUALITY);
  return Object.freeze({ kind: 'moving-fluid', grid, speed, flow, density, q });
}

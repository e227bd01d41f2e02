import fc from 'fast-check';
import { Grid } from 'raybeam';

const between = (min, max) => fc.integer({ min: 0, max: 1e6 }).map((n) => min + ((max - min) * n) / 1e6);

/** Grids from ultrasound to Earth scale, with spacings that differ by up to `aspect` times. */
export const grids = (aspect = 10) =>
  fc.constantFrom(2, 3).chain((dimensions) => {
    const perAxis = (item) => fc.array(item, { minLength: dimensions, maxLength: dimensions });
    return fc
      .record({
        shape: perAxis(fc.integer({ min: 2, max: dimensions === 2 ? 48 : 14 })),
        stretch: perAxis(fc.oneof(fc.constant(0), between(0, 1))),
        shift: perAxis(between(-100, 100)),
        scale: fc.constantFrom(1e-4, 1, 24, 1e5),
      })
      .map(
        ({ shape, stretch, shift, scale }) =>
          new Grid({
            shape,
            spacing: stretch.map((power) => scale * aspect ** power),
            origin: shift.map((cells) => scale * cells),
          }),
      );
  });

/** Makes a point in any grid: on nodes, on edges, midway between nodes, a hair off them, or anywhere. */
export const places = fc
  .array(fc.tuple(between(0, 1), fc.constantFrom('node', 'edge', 'half', 'hair', 'any', 'any')), {
    minLength: 3,
    maxLength: 3,
  })
  .map((choices) => ({
    choices,
    in: (grid) => grid.shape.map((_, axis) => coordinate(grid, axis, choices[axis])),
  }));

function coordinate(grid, axis, [fraction, kind]) {
  const last = grid.shape[axis] - 1;
  const cell = Math.min(Math.floor(fraction * last), last - 1);
  const index = {
    node: Math.round(fraction * last),
    edge: Math.round(fraction) * last,
    half: cell + 0.5,
    hair: cell + 1e-6,
    any: fraction * last,
  }[kind];
  return grid.origin[axis] + index * grid.spacing[axis];
}

export const samplings = fc.constantFrom('node', 'cell');
export const orders = fc.constantFrom(1, 2);

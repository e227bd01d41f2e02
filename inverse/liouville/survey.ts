// Dense data: what is known of the ray through each node on the faces of phase space.
import { badArgument, checkOptions, checkPositive, checkRange, show, within } from '../../src/index.js';
import type { Observations, Pair, Reading } from './observations.js';
import { endWeight, type PhaseGrid } from './phase-grid.js';

/** The x at which a ray left the model's first row, and its time since. */
export interface RayOrigin {
  readonly source: number;
  readonly time: number;
  /** Of the misfit there, on the last row. Default 1. */
  readonly weight?: number;
}

/** Describes the ray that passes (x, z) at an angle from +z towards +x, if it was measured. */
export type AllArrivalSurvey = (x: number, z: number, angle: number) => RayOrigin | undefined;

function checkOrigin(origin: RayOrigin | undefined, { grid }: PhaseGrid, allFaces: boolean): void {
  if (origin === undefined && allFaces)
    throw badArgument('It gave nothing. With allFaces, it must describe every ray that it is asked about.');
  if (origin === undefined) return;
  checkOptions('What it gives', origin, allFaces ? ['source', 'time'] : ['source', 'time', 'weight']);
  if (!Number.isFinite(origin.source))
    throw badArgument(`source must be a finite number, but is ${show(origin.source)}.`);
  checkPositive('time', origin.time);
  const weight = checkRange('weight', origin.weight ?? 1, 0, Number.MAX_VALUE);
  if (!allFaces && weight > 0 && !grid.contains([origin.source, grid.origin[1]]))
    throw badArgument(
      `The source ${show(origin.source)} is outside the model. Give nothing for rays that come in by a side, or set allFaces.`,
    );
}

/** The data of (40) in Leung and Qian (2007), or with all faces those of (17). */
export function observedSurvey(survey: AllArrivalSurvey, allFaces: boolean, phase: PhaseGrid): Observations {
  if (typeof survey !== 'function')
    throw badArgument(`survey must be a function of (x, z, angle), but is ${show(survey)}.`);
  const { columns, rows, angles, ports } = phase;
  const ask = (column: number, row: number, angle: number): Pick<Reading, 'values' | 'weight'> => {
    const place = [phase.xAt(column), phase.zAt(row), phase.thetaAt(angle)] as const;
    const origin = survey(...place);
    within(`The survey at ${show(place)}`, () => checkOrigin(origin, phase, allFaces));
    if (!origin) return { values: [0, 0], weight: 0 };
    return { values: [origin.source - place[0], origin.time], weight: origin.weight ?? 1 };
  };
  const readings: Reading[] = [];
  for (let column = 0; column < columns; column++) {
    for (let angle = 0; angle < angles; angle++) {
      const { values, weight } = ask(column, rows - 1, angle);
      const cells = endWeight(column, columns) * endWeight(angle, angles);
      const area = cells * phase.grid.spacing[0] * phase.angleStep;
      if (weight > 0)
        readings.push({ nodes: [phase.nodeAt(column, angle)], shares: [1], values, weight: weight * area });
    }
  }
  if (!allFaces) return { readings };
  const edges: Pair<Float64Array> = [
    new Float64Array(rows * ports.length),
    new Float64Array(rows * ports.length),
  ];
  for (let row = 1; row < rows; row++)
    for (const [nth, { column, angle }] of ports.entries())
      [edges[0][row * ports.length + nth], edges[1][row * ports.length + nth]] = ask(
        column,
        row,
        angle,
      ).values;
  return { readings, edges };
}

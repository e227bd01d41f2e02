// The linear field on any plane, in one step from the transducer (Verweij and others 2014, equations 93 to 96).
import type { Grid } from '../../src/index.js';
import type { Beam } from './beam.js';
import { blankHarmonics, type Harmonics, multiplyBy } from './harmonics.js';
import { Screen } from './screen.js';

/** The drive's own samples reach this many cells beyond the elements. */
const SPILL = 6;

export interface LinearBeam {
  readonly notes: readonly string[];
  planeAt(depth: number): Harmonics;
}

export function linearBeam(beam: Beam, across: Grid): LinearBeam {
  const corners = beam.elements.flatMap(({ bounds }) => bounds);
  // How far sideways a wave must get, to reach every node from every element.
  const reaches = [0, 1].map((axis) =>
    corners.reduce(
      (most, corner) => Math.max(most, across.end[axis] - corner[axis], corner[axis] - across.origin[axis]),
      0,
    ),
  );
  const screen = new Screen(
    beam,
    across,
    (axis) => reaches[axis] + SPILL * across.spacing[axis] - across.extent[axis] / 2,
  );
  const spectra = screen.face().map((plane) => screen.spectrumOf(plane));
  return {
    notes: screen.notes,
    planeAt: (depth) =>
      spectra.map((spectrum, nth) => {
        if (nth >= beam.drive.length) return blankHarmonics(1, across.size)[0];
        const moved = screen.transfer(nth, depth);
        multiplyBy(moved, spectrum);
        return screen.crop(screen.planeOf(moved));
      }),
  };
}

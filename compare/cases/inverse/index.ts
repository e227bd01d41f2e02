import type { Case } from '../../case.js';
import { PULSES_IN_A_RING, SHEPP_LOGAN, VESSELS } from './photoacoustics/images.js';
import { PULSE_TRACE } from './photoacoustics/traces.js';
import { CROSSWELL_RESOLUTION } from './traveltimes/crosswell.js';
import { ALL_ARRIVAL_GRADIENT, DEPTH_GRADIENT, EDGE_GRADIENT } from './traveltimes/gradients.js';
import { DISC_FROM_RAYS, ROUND_A_MIRROR, SINES_FROM_RAYS } from './traveltimes/phase-space.js';
import { LENSES_FROM_EDGES, LENSES_FROM_FANS, WAVEGUIDE_FROM_ALL_RAYS } from './traveltimes/tomography.js';
import { STRONG_CYLINDER, THREE_CONTRASTS, WEAK_CYLINDER } from './waveforms/cylinders.js';
import { WAVEFORM_GRADIENTS } from './waveforms/gradients.js';
import { LESION_IN_A_RING } from './waveforms/ring.js';

export const INVERSE_CASES: readonly Case[] = [
  EDGE_GRADIENT,
  DEPTH_GRADIENT,
  ALL_ARRIVAL_GRADIENT,
  LENSES_FROM_EDGES,
  LENSES_FROM_FANS,
  WAVEGUIDE_FROM_ALL_RAYS,
  SINES_FROM_RAYS,
  DISC_FROM_RAYS,
  ROUND_A_MIRROR,
  CROSSWELL_RESOLUTION,
  PULSE_TRACE,
  PULSES_IN_A_RING,
  SHEPP_LOGAN,
  VESSELS,
  WEAK_CYLINDER,
  STRONG_CYLINDER,
  THREE_CONTRASTS,
  WAVEFORM_GRADIENTS,
  LESION_IN_A_RING,
];

// The field of a flat transducer in a uniform medium, by the methods of Verweij and others (2014).
import { checkChoice, checkOptions, type IsotropicMedium } from '../../src/index.js';
import { pacer } from '../backends/open.js';
import { linearBeam } from './angular-spectrum.js';
import { beamOf, type TransducerMethod, type TransducerOptions } from './beam.js';
import { Collector, type TransducerField } from './collector.js';
import { incs } from './incs.js';
import { byIntegral, overArea, overRings } from './integrals.js';
import { kzk } from './kzk.js';
import { march, marchingScreen } from './marching.js';
import { splitStep } from './split-step.js';

const SHARED_OPTIONS = [
  'method',
  'elements',
  'baffle',
  'frequency',
  'amplitude',
  'pulse',
  'time',
  'receivers',
  'maps',
  'referenceFrequency',
  'signal',
  'onProgress',
];
const OWN_OPTIONS: Record<TransducerMethod, string[]> = {
  rayleigh: ['focus'],
  'impulse-response': [],
  'angular-spectrum': ['focus'],
  'split-step': ['focus', 'harmonics', 'step'],
  kzk: ['focus', 'harmonics', 'step'],
  incs: ['focus', 'harmonics', 'iterations'],
};

export async function transducerField(
  medium: IsotropicMedium,
  options: TransducerOptions,
): Promise<TransducerField> {
  const usual = medium?.nonlinearity === undefined ? 'angular-spectrum' : 'split-step';
  const method = checkChoice(
    'method',
    options?.method ?? usual,
    Object.keys(OWN_OPTIONS) as TransducerMethod[],
  );
  checkOptions(`transducerField with the method "${method}"`, options, [
    ...SHARED_OPTIONS,
    ...OWN_OPTIONS[method],
  ]);
  const beam = beamOf(medium, options, OWN_OPTIONS[method].includes('harmonics'));
  const [collector, pace] = [new Collector(beam), pacer(options)];
  const { across, depths } = collector;
  const [nearest, farthest] = [depths[0], depths.at(-1) ?? 0];
  if (method === 'incs')
    return collector.result(method, await incs(beam, collector, options.iterations, pace));
  if (method === 'rayleigh' || method === 'impulse-response') {
    await byIntegral(beam, (method === 'rayleigh' ? overArea : overRings)(beam, nearest), collector, pace);
    return collector.result(method, []);
  }
  if (method === 'angular-spectrum') {
    const { planeAt, notes } = linearBeam(beam, across);
    for (const [done, depth] of depths.entries()) {
      await pace(done, depths.length);
      collector.addPlane(depth, planeAt(depth));
    }
    return collector.result(method, notes);
  }
  const screen = marchingScreen(beam, across, farthest);
  const notes = await march(
    (method === 'kzk' ? kzk : splitStep)(beam, screen),
    screen,
    collector,
    options.step,
    pace,
  );
  return collector.result(method, notes);
}

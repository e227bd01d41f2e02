// A survey's shots, shared among threads.
import {
  checkPositive,
  checkRange,
  type FloatArray,
  type IsotropicMedium,
  mediumToData,
} from '../../../src/index.js';
import { Team } from '../../../src/team/index.js';
import {
  type Fluid,
  LISTENING_OPTIONS,
  type ListeningOptions,
  longestShotStep,
  type NodeModel,
  spreadOf,
  type Tangent,
  waveformOf,
} from '../../../waves/index.js';
import { type Echo, type Setting, Shooter, type ShootingPlan, type Shot } from './shooter.js';
import { TraceSpectra } from './spectra.js';
import { type CheckedSurvey, checkWaveformSurvey, shotOf, type WaveformSurvey } from './survey.js';
import { speedRange, startingFluid, Unknowns, type WaveformBounds } from './unknowns.js';

export interface SurveyOptions extends WaveformBounds {
  /** Traces nearer to their source are left out. Default: 8 cells. */
  minOffset?: number;
}

export interface ShotOptions extends Omit<ListeningOptions, 'onProgress'>, SurveyOptions {
  /** The solver's longest. Default: the data's, or the part or multiple of it that suits the grid. */
  timeStep?: number;
  /** For each thread's arrays. With less than a shot's history needs, parts of it are run again. Default 800. */
  megabytes?: number;
}

export const SHOT_OPTIONS = [
  ...LISTENING_OPTIONS.filter((name) => name !== 'onProgress'),
  ...['minVelocity', 'maxVelocity', 'timeStep', 'megabytes', 'minOffset'],
];

const USUAL_MEGABYTES = 800;
/** In the grid's usual steps: the longest sample that is taken in one, and the longest that several are merged into. */
const [LONGEST_WHOLE, LONGEST_MERGED] = [1.5, 1.1];
const SLACK = 1e-9;

export function checkedSurveyFor(
  fluid: Fluid,
  survey: WaveformSurvey,
  options: SurveyOptions,
): CheckedSurvey {
  return checkWaveformSurvey(survey, {
    grid: fluid.grid,
    slowest: spreadOf(fluid.speed).min,
    fastest: speedRange(fluid, options).fastest,
    minOffset:
      options.minOffset === undefined ? undefined : checkRange('minOffset', options.minOffset, 0, Infinity),
  });
}

/** Keeps one sample in `factor`. The filter takes out the noise that would else fold down, and leaves the pulse. */
function decimatedData(survey: CheckedSurvey, factor: number): FloatArray {
  const { sources, receivers, steps: given, timeStep } = survey;
  const [spectra, steps] = [new TraceSpectra(survey), Math.ceil(given / factor)];
  const data = new (survey.data instanceof Float32Array ? Float32Array : Float64Array)(
    sources.length * receivers.length * steps,
  );
  for (let source = 0, at = 0; source < sources.length; source++) {
    const filtered = spectra.lowPassed(shotOf(survey, source), 0.5 / (factor * timeStep));
    for (let receiver = 0; receiver < receivers.length; receiver++)
      for (let step = 0; step < given; step += factor) data[at++] = filtered[receiver * given + step];
  }
  return data;
}

/** The data are filtered when first read, so that a check of an inversion's options does not pay for it. */
function decimated(survey: CheckedSurvey, factor: number): CheckedSurvey {
  let data: FloatArray | undefined;
  return {
    ...survey,
    steps: Math.ceil(survey.steps / factor),
    timeStep: factor * survey.timeStep,
    get data() {
      data ??= decimatedData(survey, factor);
      return data;
    },
  };
}

export class Shots {
  /** With fewer samples, if it had many more than the solver needs. */
  readonly survey: CheckedSurvey;
  readonly unknowns: Unknowns;
  /** The sources that have a trace to fit. */
  readonly live: readonly number[];
  private readonly shooter: Shooter;
  private readonly team: Team<Shot, Echo>;
  private versions = 0;

  constructor(
    caller: string,
    start: IsotropicMedium,
    given: WaveformSurvey,
    options: ShotOptions,
    /** For an inversion, which fires so many at a time, and needs the data only as finely as the solver steps. */
    subset?: number,
  ) {
    const fluid = startingFluid(caller, start);
    const { backend = 'cpu', threads, signal, boundary, layer, precision, gpuDevice } = options;
    const { referenceVelocity, referenceFrequency } = options;
    const checked = checkedSurveyFor(fluid, given, options);
    this.unknowns = new Unknowns(fluid, checked.frequency, options);
    const { limits } = this.unknowns;
    // Each thread has a shot of its own, which scales better than sharing one.
    const own = { backend, boundary, layer, precision, gpuDevice, referenceVelocity, referenceFrequency };
    const waves = { ...own, threads: backend === 'cpu' ? 1 : threads };
    const longest =
      options.timeStep === undefined
        ? longestShotStep(fluid, checked, limits, waves, LONGEST_WHOLE)
        : checkPositive('timeStep', options.timeStep);
    const merged = options.timeStep ?? (longest * LONGEST_MERGED) / LONGEST_WHOLE;
    const factor = subset ? Math.floor(merged / checked.timeStep + SLACK) : 1;
    this.survey = factor > 1 ? decimated(checked, factor) : checked;

    const { sources, receivers, timeStep, steps } = this.survey;
    const stride = Math.ceil(timeStep / longest - SLACK);
    const [waveform, interval] = [waveformOf('The pulse', given.pulse), timeStep / stride / 2];
    const pulse =
      typeof given.pulse === 'function'
        ? { values: new Float64Array(2 * stride * steps).map((_, at) => waveform(at * interval)), interval }
        : given.pulse;
    const plan: ShootingPlan = {
      fluid: mediumToData(fluid),
      acquisition: { sources, receivers, pulse, timeStep, steps },
      stride,
      limits,
      memory: 1e6 * checkPositive('megabytes', options.megabytes ?? USUAL_MEGABYTES),
      options: waves,
    };
    this.live = [...sources.keys()].filter((source) => this.usedOf(source).includes(1));
    this.shooter = new Shooter(plan, signal);
    this.team = new Team<Shot, Echo>(
      {
        worker: () => new URL('../../node/waveform-shooter.js', import.meta.url),
        shared: plan,
        work: (shot) => this.shooter.fire(shot),
        heavyTasks: Math.min(this.live.length, subset ?? Infinity),
      },
      { threads: backend === 'cpu' ? threads : 1, signal },
    );
  }

  get notes(): readonly string[] {
    return this.shooter.notes;
  }

  settingOf(model: NodeModel, cutOff: number, tangent?: Tangent): Setting {
    return { version: this.versions++, model, tangent, cutOff };
  }

  usedOf(source: number): Uint8Array {
    const { isUsed, receivers } = this.survey;
    return isUsed.slice(source * receivers.length, (source + 1) * receivers.length);
  }

  /** Hands over the echoes in the order of the sources. */
  fire(
    job: Shot['job'],
    setting: Setting,
    sources: readonly number[],
    take: (echo: Echo, nth: number) => void,
    givenFor = (source: number): FloatArray => shotOf(this.survey, source),
  ): Promise<void> {
    const shots = sources.map((source) => ({
      ...setting,
      job,
      source,
      isUsed: this.usedOf(source),
      // A view would take all the data with it to a worker.
      get given(): FloatArray {
        return givenFor(source).slice();
      },
    }));
    return this.team.run(shots, take);
  }

  async close(): Promise<void> {
    await Promise.all([this.shooter.close(), this.team.close()]);
  }
}

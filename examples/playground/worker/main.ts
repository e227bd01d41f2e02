// A worker. The page starts three, so that neither rays nor waves hold up the table.
import { firstArrivals, type Medium, type TraveltimeTable } from 'raybeam';
import type { Model } from 'raybeam/formats';
import type { Input, Kind, ModelChoice, Order, Output, Reply } from '../jobs.js';
import { frontsOf, raysOf } from './fronts.js';
import { isochronsOf, labelsOf } from './isochrons.js';
import { describe, openModel } from './models.js';
import { segmentsAlong, speedAt } from './sampling.js';
import { beamMovie, type Control, pulseMovie } from './waves.js';

type Handlers = {
  [K in Kind]: (model: Model, input: Input<K>, control: Control) => Output<K> | Promise<Output<K>>;
};

let opened: { id: number; model: Model } | undefined;
let solved: { medium: Medium; table: TraveltimeTable } | undefined;
const running = new Map<Kind, AbortController>();

const HANDLERS: Handlers = {
  describe: (model, input) => describe(model, input.model),
  table({ medium }, { source, interval }) {
    // A refused source must not leave the last one's times to be read.
    solved = undefined;
    const started = performance.now();
    const table = firstArrivals(medium, { source });
    const milliseconds = performance.now() - started;
    solved = { medium, table };
    return {
      isochrons: isochronsOf(table, interval),
      labels: labelsOf(table, source, interval),
      milliseconds,
    };
  },
  probe({ medium }, { point }) {
    const speed = speedAt(medium, point);
    const table = solved?.medium === medium ? solved.table : undefined;
    const time = table?.at(point) ?? Number.POSITIVE_INFINITY;
    const paths = table && Number.isFinite(time) ? [table.rayTo(point)] : [];
    return { time, speed, ray: segmentsAlong(medium.grid, paths) };
  },
  rays({ medium }, { source, interval, withRays, withFronts }) {
    const none = { segments: new Float32Array(), notes: [] };
    const rays = withRays ? raysOf(medium, source, interval) : none;
    const fronts = withFronts ? frontsOf(medium, source, interval) : none;
    return { rays: rays.segments, fronts: fronts.segments, notes: withRays ? rays.notes : fronts.notes };
  },
  wave: ({ medium }, { source, method, frequency }, control) =>
    (method === 'beams' ? beamMovie : pulseMovie)(medium, source, frequency, control),
};

async function modelFor(choice: ModelChoice): Promise<Model> {
  if (opened?.id !== choice.id) opened = { id: choice.id, model: await openModel(choice) };
  return opened.model;
}

async function answer<K extends Kind>(kind: K, input: Input<K>): Promise<void> {
  const reply = (message: Reply<K>): void => postMessage(message);
  const controller = new AbortController();
  running.set(kind, controller);
  try {
    const output = await HANDLERS[kind](await modelFor(input.model), input, {
      signal: controller.signal,
      onProgress: ({ done, total }) => reply({ kind, progress: done / (total || 1) }),
    });
    reply({ kind, output });
  } catch (error) {
    reply({ kind, error: error instanceof Error ? error.message : String(error) });
  }
}

addEventListener('message', ({ data: { kind, input } }: MessageEvent<Order>) => {
  if (input) void answer(kind, input);
  else running.get(kind)?.abort();
});

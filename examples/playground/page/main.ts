// The page: it holds the model and the source, asks the workers for each layer, and shows what they answer.
import type { Point } from 'raybeam';
import { BUILT_INS } from '../built-ins.js';
import type { Description, ModelChoice } from '../jobs.js';
import { brief } from '../numbers.js';
import { watchChoice } from './chooser.js';
import { element, input, setNotes, setText } from './dom.js';
import { Lane } from './lane.js';
import { Player } from './player.js';
import { Plot } from './plot.js';
import { SOURCE_FIELDS, watchPointer } from './pointer.js';

/** A wave takes long, so it starts only when the source has rested for this time. */
const REST_MS = 200;

interface Scene {
  readonly model: ModelChoice;
  readonly plot: Plot;
  source: Point;
  probe?: Point;
}

/** No lane is asked before there is one. */
let scene: Scene;
let waveTimer: number | undefined;
const player = new Player();
const progress = element<HTMLProgressElement>('progress');
const [tableWorker, rayWorker, waveWorker] = ['tables', 'rays', 'waves'].map(
  (name) => new Worker('worker.js', { type: 'module', name }),
);
const showsBusy = (id: string) => (isBusy: boolean) => element(id).setAttribute('aria-busy', String(isBusy));

const models = new Lane(tableWorker, 'describe', {
  busy: showsBusy('figure'),
  done: (description, { model }) => showModel(model, description),
  // The last good model stays.
  failed(message) {
    setText('file-error', message);
    element<HTMLDetailsElement>('file-details').open = true;
  },
});

const tables = new Lane(tableWorker, 'table', {
  busy: showsBusy('isochrons'),
  done({ isochrons, labels, milliseconds }) {
    scene.plot.draw('isochrons', isochrons, labels);
    setText('source-error', '');
    setText('solve', `table in ${milliseconds.toFixed(1)} ms`);
    askProbe();
  },
  failed(message) {
    scene.plot.draw('isochrons');
    setText('source-error', message);
    askProbe();
  },
});

const probes = new Lane(tableWorker, 'probe', {
  busy: showsBusy('readout'),
  done: ({ time, speed, ray }, { point }) => {
    const { plot } = scene;
    const { units } = plot;
    plot.draw('path', ray);
    plot.place(element('probe'), point);
    element('probe').hidden = false;
    setText('time', Number.isFinite(time) ? units.time(time) : 'no arrival');
    setText('speed', speed > 0 ? units.velocity(speed) : '–');
    point.forEach((at, axis) => {
      setText(['at-x', 'at-z'][axis], `${units.coordinate(at, axis)} ${units.lengths[axis]}`);
    });
  },
  failed: clearProbe,
});

const rays = new Lane(rayWorker, 'rays', {
  busy: showsBusy('rays'),
  done({ rays, fronts, notes }) {
    scene.plot.draw('rays', rays);
    scene.plot.draw('fronts', fronts);
    setNotes('ray-notes', notes);
  },
  failed: (message) => clearRays([message]),
});

const waves = new Lane(waveWorker, 'wave', {
  progress(share) {
    progress.value = share;
  },
  done(movie, { method }) {
    progress.hidden = true;
    player.start(movie, scene.plot.units);
    setText('wave-status', `${method === 'beams' ? 'A steady tone' : 'A Ricker pulse'} ${movie.device}.`);
    setNotes('wave-notes', movie.notes);
  },
  failed(message) {
    progress.hidden = true;
    document.body.classList.remove('waving');
    setText('wave-status', message);
  },
});

function clearProbe(): void {
  scene.plot.draw('path');
  element('probe').hidden = true;
  for (const id of ['time', 'speed', 'at-x', 'at-z']) setText(id, '–');
}

function askProbe(): void {
  if (scene.probe) probes.ask({ model: scene.model, point: scene.probe });
}

function clearRays(notes: readonly string[]): void {
  scene.plot.draw('rays');
  scene.plot.draw('fronts');
  setNotes('ray-notes', notes);
}

function askRays(): void {
  const { model, source, plot } = scene;
  const [withRays, withFronts] = ['show-rays', 'show-fronts'].map((id) => input(id).checked);
  if (withRays || withFronts) {
    rays.ask({ model, source, interval: plot.model.interval, withRays, withFronts });
    return;
  }
  rays.cancel();
  clearRays([]);
}

function askWave(): void {
  const { model, source, plot } = scene;
  const method = (['beams', 'pstd'] as const).find((name) => input(`wave-${name}`).checked);
  const frequency = plot.model.frequency * input('frequency').valueAsNumber;
  clearTimeout(waveTimer);
  waves.cancel();
  player.stop();
  document.body.classList.toggle('waving', method !== undefined);
  element('wave-controls').hidden = progress.hidden = !method;
  progress.value = 0;
  setText('hertz', plot.units.frequency(frequency));
  setText('wave-status', method ? 'Computing…' : '');
  setNotes('wave-notes', []);
  if (method) waveTimer = window.setTimeout(() => waves.ask({ model, source, method, frequency }), REST_MS);
}

function moveSource(source: Point): void {
  const { model, plot } = scene;
  scene.source = source;
  plot.place(element('source'), source);
  SOURCE_FIELDS.forEach((id, axis) => {
    input(id).value = plot.units.coordinate(source[axis], axis);
  });
  tables.ask({ model, source, interval: plot.model.interval });
  askRays();
  askWave();
}

function showModel(model: ModelChoice, description: Description): void {
  for (const lane of [tables, probes, rays]) lane.cancel();
  const plot = new Plot(description);
  const { shape, spacing, interval, notes, source } = description;
  const { lengths } = plot.units;
  scene = { model, plot, source };
  const steps = new Set(spacing.map((step, axis) => `${brief(step, 4)} ${lengths[axis]}`.trim()));
  setText('name', 'builtIn' in model ? BUILT_INS[model.builtIn].title : model.path);
  setText('grid', `${shape.join(' × ')} nodes, ${[...steps].join(' × ')} apart`);
  setText('interval', `every ${plot.units.roundTime(interval)}`);
  setText('source-unit', lengths[0] && `(${[...new Set(lengths)].join(', ')})`);
  setText('file-error', '');
  setNotes('model-notes', notes);
  element('source').hidden = false;
  clearProbe();
  moveSource(source);
}

function whenChanged(id: string, update: () => void): void {
  element(id).addEventListener('input', () => scene && update());
}

input('show-isochrons').addEventListener('input', () => {
  element('isochrons').hidden = !input('show-isochrons').checked;
});
for (const id of ['show-rays', 'show-fronts']) whenChanged(id, askRays);
for (const id of ['wave-methods', 'frequency']) whenChanged(id, askWave);
// On the next frame, since the plot may answer by changing its own shape.
new ResizeObserver(() => requestAnimationFrame(() => scene?.plot.resize())).observe(element('plot'));
watchPointer({
  current: () => scene,
  moveSource,
  read(point) {
    scene.probe = point;
    askProbe();
  },
});
watchChoice((model) => {
  models.cancel();
  models.ask({ model });
});

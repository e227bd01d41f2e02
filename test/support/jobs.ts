import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { readModel, readPoints, writeTables } from 'raybeam/node';
import { Tinypool } from 'tinypool';
import { jobStatus } from '../../dist/src/node/index.js';
import { randomStream } from './checks.js';
import { COMMAND, npyBytes } from './files.js';

/** The environment that preloads spy.js with these orders. */
export function spying(orders) {
  const preload = pathToFileURL('test/support/spy.js');
  return { ...process.env, NODE_OPTIONS: `--import ${preload}`, SPY: JSON.stringify(orders) };
}

/** A hash of every file under a folder, hidden or not, and a mark for every folder. Receipts are left out. */
export function contentsOf(folder) {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();
  return Object.fromEntries(
    names
      .filter((name) => !name.endsWith('.finished'))
      .map((name) => [name, join(folder, name)])
      .map(([name, path]) => [
        name,
        statSync(path).isFile() ? createHash('md5').update(readFileSync(path)).digest('hex') : 'folder',
      ]),
  );
}

/** Writes a rough model, m.json with v.npy, and sources, s.csv, and returns the words that name them. */
export function writeSurvey(folder, shape, count, more = {}) {
  const random = randomStream(11);
  const speeds = new Float32Array(shape[0] * shape[1]).map(() => 1500 + 500 * random());
  folder.write('v.npy', npyBytes('<f4', shape, speeds));
  folder.write('m.json', JSON.stringify({ grid: { shape, spacing: 10 }, velocity: 'v.npy', ...more }));
  const rows = Array.from(
    { length: count },
    (_, nth) => `S${nth},${shape.map((n) => 10 * (n - 1) * random())}\n`,
  );
  folder.write('s.csv', `name,x,z\n${rows.join('')}`);
  return 'm.json --sources s.csv';
}

/** A NonLinLoc control file for P and S at three stations. Without `layers`, it reads the model's grids. */
export function controlText(modelFolder, timeFolder, layers = true) {
  const model = `VGOUT ${modelFolder}/m
VGTYPE P
VGTYPE S
VGGRID 9 8 7 0 0 0 1 1 1 SLOW_LEN
LAYER 0 5.5 0.02 3.2 0.01 2.7 0
LAYER 3 7 0 4 0 3 0`;
  return `TRANS NONE
${layers ? model : ''}
GTFILES ${modelFolder}/m ${timeFolder}/t P
GTFILES ${modelFolder}/m ${timeFolder}/t S
GTMODE GRID3D ANGLES_YES
GTSRCE A XYZ 1 2 0 0
GTSRCE B XYZ 4.5 2 1 0
GTSRCE C XYZ 7 6 0 0
`;
}

/** What writes the tables of that survey to a path in the folder, as the command would. */
export async function surveyWriter(folder) {
  const model = await readModel(folder.path('m.json'));
  const { points: sources } = await readPoints(folder.path('s.csv'), model);
  const write = (out, more = {}) =>
    writeTables(model.medium, {
      sources,
      lengthUnit: model.lengthUnit,
      threads: 1,
      out: folder.path(out),
      ...more,
    });
  return { write, sources };
}

/** The sources that go to this process's workers during `action`, in order. */
export async function solvedDuring(action) {
  const [{ run }, sources] = [Tinypool.prototype, []];
  Tinypool.prototype.run = function (task) {
    sources.push(task.source);
    return run.call(this, task);
  };
  try {
    await action();
  } finally {
    Tinypool.prototype.run = run;
  }
  return sources;
}

export function missingOf(out) {
  return jobStatus(out)?.missing;
}

export async function until(isSo, what) {
  for (let tries = 0; !isSo(); tries++) {
    if (tries === 2000) throw new Error(`Gave up waiting until ${what}.`);
    await setTimeout(30);
  }
}

/** Starts the command. `ended` gives its status and what it wrote to stderr. */
export function started(words, cwd, env = process.env) {
  const child = spawn(process.execPath, [COMMAND, ...words.split(' ')], {
    cwd,
    env,
    timeout: 60_000,
    killSignal: 'SIGKILL',
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let stderr = '';
  child.stderr.on('data', (text) => {
    stderr += text;
  });
  return { child, ended: once(child, 'close').then(([status, signal]) => ({ status, signal, stderr })) };
}

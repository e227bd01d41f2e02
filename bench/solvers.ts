// Each solver runs in a process of its own, on one thread, and leaves its times in a file.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { BenchCase } from './cases.js';

export interface Run {
  /** Of each solve in one process, in order. */
  readonly seconds: number[];
  readonly times: ArrayLike<number>;
}

/** The folder holds the speeds as velocity.f32. Undefined if the solver is not installed. */
export type Solver = (bench: BenchCase, folder: string) => Run | undefined;

const PYTHON = process.env.RAYBEAM_PYTHON ?? 'python3';

const here = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

function samplesIn(path: string): ArrayBuffer {
  return new Uint8Array(readFileSync(path)).buffer;
}

function runScript(program: string, script: string, job: object, folder: string): number[] {
  return JSON.parse(
    execFileSync(program, [here(script), JSON.stringify(job)], { cwd: folder, encoding: 'utf8' }),
  );
}

export const raybeam: Solver = (bench, folder) => ({
  seconds: runScript(process.execPath, 'time-raybeam.js', bench, folder),
  times: new Float32Array(samplesIn(join(folder, 'times.bin'))),
});

export const eikonalfm: Solver = (bench, folder) => {
  if (spawnSync(PYTHON, ['-c', 'import eikonalfm']).status !== 0) return undefined;
  return {
    seconds: runScript(PYTHON, 'time-eikonalfm.py', bench, folder),
    times: new Float64Array(samplesIn(join(folder, 'times.bin'))),
  };
};

/** NonLinLoc's Grid2Time, as a whole process, in 3-D. Each of its cells gets the mean slowness of its corners. */
export const grid2Time: Solver = ({ shape, spacing, sourceNode }, folder) => {
  if (shape.length !== 3 || spawnSync('Grid2Time').error) return undefined;
  const velocity = new Float32Array(samplesIn(join(folder, 'velocity.f32')));
  const [, ny, nz] = shape;
  const corners = [0, 1, nz, nz + 1].flatMap((offset) => [offset, offset + ny * nz]);
  const crossing = velocity.map(
    (speed, node) =>
      corners.reduce((sum, offset) => sum + spacing / (velocity[node + offset] ?? speed), 0) / 8,
  );
  const km = spacing / 1000;
  writeFileSync(join(folder, 'm.P.mod.buf'), crossing);
  writeFileSync(
    join(folder, 'm.P.mod.hdr'),
    `${shape.join(' ')} 0 0 0 ${km} ${km} ${km} SLOW_LEN FLOAT\nTRANSFORM NONE\n`,
  );
  const source = sourceNode.map((index) => index * km).join(' ');
  const control = `CONTROL 0 1\nTRANS NONE\nGTFILES m t P\nGTMODE GRID3D ANGLES_NO\nGTSRCE S XYZ ${source} 0\nGT_PLFD 1.0e-3 0\n`;
  writeFileSync(join(folder, 'control.in'), control);
  const seconds = [0, 1].map(() => {
    const started = performance.now();
    execFileSync('Grid2Time', ['control.in'], { cwd: folder, stdio: 'ignore' });
    return (performance.now() - started) / 1000;
  });
  return { seconds, times: new Float32Array(samplesIn(join(folder, 't.P.S.time.buf'))) };
};

// Each solver runs in a process of its own, on one thread, and leaves its times in a file.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { BenchCase } from './cases.js';
import { runCommand } from './command.js';

export interface Run {
  /** Seconds of each solve in one process, in order. */
  readonly solve: number[];
  /** Seconds for the files, where they are no part of that. */
  readonly read?: number[];
  readonly write?: number[];
  readonly times: ArrayLike<number>;
}

/** The folder holds the speeds as velocity.f32. Undefined if the solver is not installed. */
export type Solver = (bench: BenchCase, folder: string) => Run | undefined;

const PYTHON = process.env.RAYBEAM_PYTHON ?? 'python3';

const here = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

function samplesIn(path: string): ArrayBuffer {
  return new Uint8Array(readFileSync(path)).buffer;
}

function runScript(program: string, script: string, job: object, folder: string): Omit<Run, 'times'> {
  return JSON.parse(
    execFileSync(program, [here(script), JSON.stringify(job)], { cwd: folder, encoding: 'utf8' }),
  );
}

export const raybeam: Solver = (bench, folder) => ({
  ...runScript(process.execPath, 'time-raybeam.js', bench, folder),
  times: new Float32Array(samplesIn(join(folder, 'times.bin'))),
});

/** `raybeam table` as a whole process. */
export const raybeamCommand: Solver = ({ shape, spacing, sourceNode }, folder) => {
  rmSync(join(folder, 'command.bin'), { force: true });
  const flags = `--shape ${shape} --spacing ${spacing} --source ${sourceNode.map((index) => index * spacing)}`;
  const { seconds } = runCommand(`table velocity.f32 ${flags} --out command.bin`.split(' '), folder);
  return { solve: [seconds], times: new Float32Array(samplesIn(join(folder, 'command.bin'))) };
};

export const eikonalfm: Solver = (bench, folder) => {
  if (spawnSync(PYTHON, ['-c', 'import eikonalfm']).status !== 0) return undefined;
  return {
    ...runScript(PYTHON, 'time-eikonalfm.py', bench, folder),
    times: new Float64Array(samplesIn(join(folder, 'times.bin'))),
  };
};

/**
 * NonLinLoc's Grid2Time, as a whole process. Each of its cells gets the mean slowness of its corners. It takes a section as two
 * equal planes. Its 2-D mode solves the same two, but would move the source to their edge.
 */
export const grid2Time: Solver = (bench, folder) => {
  if (spawnSync('Grid2Time').error) return undefined;
  const { spacing } = bench;
  const isSection = bench.shape.length === 2;
  const [shape, sourceNode] = isSection
    ? [
        [2, ...bench.shape],
        [0, ...bench.sourceNode],
      ]
    : [bench.shape, bench.sourceNode];
  const given = new Float32Array(samplesIn(join(folder, 'velocity.f32')));
  const velocity = isSection
    ? new Float32Array(2 * given.length).map((_, node) => given[node % given.length])
    : given;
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
  const solve = [0, 1].map(() => {
    for (const name of ['t.P.S.time.buf', 't.P.mod.buf']) rmSync(join(folder, name), { force: true });
    const started = performance.now();
    execFileSync('Grid2Time', ['control.in'], { cwd: folder, stdio: 'ignore' });
    return (performance.now() - started) / 1000;
  });
  return { solve, times: new Float32Array(samplesIn(join(folder, 't.P.S.time.buf')), 0, given.length) };
};

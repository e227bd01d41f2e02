// The file from which an interrupted fit goes on. docs/formats.md specifies it.
import { createHash } from 'node:crypto';
import { rmSync } from 'node:fs';
import { parseJsonObject } from '../../src/datasets/index.js';
import { RaybeamError, show, within } from '../../src/index.js';
import { withInputFiles, withOutputFiles } from '../../src/node/index.js';
import type { Stage } from '../first-arrival/discrepancy.js';
import type { FitState } from '../first-arrival/ladder.js';

const FORMAT = 'raybeam-fit';
const VERSION = 1;

/** A hash of all that a fit depends on. */
export function fingerprintOf(inputs: readonly unknown[]): string {
  const hash = createHash('sha256');
  for (const input of inputs)
    hash.update(
      ArrayBuffer.isView(input)
        ? new Uint8Array(input.buffer, input.byteOffset, input.byteLength)
        : JSON.stringify([input]),
    );
  return hash.digest('hex');
}

function isStage(stage: Partial<Stage> | null): boolean {
  return [stage?.weight, stage?.chi, stage?.testChi, stage?.iterations].every(Number.isFinite);
}

/** Undefined if there is no such file. */
export function readCheckpoint(path: string): Promise<(FitState & { inputs: unknown }) | undefined> {
  return withInputFiles(async ({ open }) => {
    const bytes = open(path);
    return (
      bytes &&
      within(path, () => {
        const { format, version, inputs, stages, model } = parseJsonObject(bytes);
        if (format === FORMAT && version !== VERSION)
          throw new RaybeamError(
            'unsupported',
            `Its version is ${show(version)}, and this raybeam reads ${VERSION}. Upgrade raybeam.`,
          );
        const data = Uint8Array.from(Buffer.from(typeof model === 'string' ? model : '', 'base64'));
        if (
          format !== FORMAT ||
          !Array.isArray(stages) ||
          !stages.every(isStage) ||
          data.length === 0 ||
          data.length % 8
        )
          throw new RaybeamError(
            'bad-file',
            'This is not the state of an interrupted fit. Delete it, or choose another name for the output.',
          );
        return { inputs, stages, model: new Float64Array(data.buffer) };
      })
    );
  });
}

/** The old state stays until the new one is whole. */
export async function writeCheckpoint(
  path: string,
  inputs: string,
  { stages, model }: FitState,
): Promise<void> {
  const encoded = Buffer.from(model.buffer, model.byteOffset, model.byteLength).toString('base64');
  const text = JSON.stringify({ format: FORMAT, version: VERSION, inputs, stages, model: encoded });
  await withOutputFiles([], async (outputs) => outputs.create(path, `${text}\n`));
}

export function removeCheckpoint(path: string): void {
  rmSync(path, { force: true });
}

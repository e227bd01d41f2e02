// The files from which an interrupted fit or inversion goes on. docs/formats.md specifies them.
import { rmSync } from 'node:fs';
import { type JsonObject, parseJsonObject } from '../../src/datasets/index.js';
import { RaybeamError, show, within } from '../../src/index.js';
import { withInputFiles, withOutputFiles } from '../../src/node/index.js';
import type { Stage } from '../first-arrival/discrepancy.js';
import type { FitState } from '../first-arrival/ladder.js';
import type { InversionState } from '../waveform/index.js';

const VERSION = 1;

export interface CheckpointKind<State> {
  readonly format: string;
  encode(state: State): object;
  /** Undefined if the fields are not this kind's. */
  decode(fields: JsonObject): State | undefined;
}

function encoded({ buffer, byteOffset, byteLength }: Float64Array): string {
  return Buffer.from(buffer, byteOffset, byteLength).toString('base64');
}

function decoded(text: unknown): Float64Array | undefined {
  const bytes = typeof text === 'string' && Uint8Array.from(Buffer.from(text, 'base64'));
  return bytes && bytes.length % 8 === 0 ? new Float64Array(bytes.buffer) : undefined;
}

function isStage(stage: Partial<Stage> | null): boolean {
  return [stage?.weight, stage?.chi, stage?.testChi, stage?.iterations].every(Number.isFinite);
}

export const PICK_CHECKPOINT: CheckpointKind<FitState> = {
  format: 'raybeam-fit',
  encode: ({ stages, model }) => ({ stages, model: encoded(model) }),
  decode({ stages, model: text }) {
    const model = decoded(text);
    return Array.isArray(stages) && stages.every(isStage) && model?.length ? { stages, model } : undefined;
  },
};

export const WAVEFORM_CHECKPOINT: CheckpointKind<InversionState> = {
  format: 'raybeam-inversion',
  encode: (state) => ({
    state: Object.fromEntries(Object.entries(state).map(([key, values]) => [key, encoded(values)])),
  }),
  decode({ state }) {
    const parts = Object.entries(Object(state)).map(([key, text]) => [key, decoded(text)]);
    return parts.length > 0 && parts.every(([, values]) => values) ? Object.fromEntries(parts) : undefined;
  },
};

/** The state at `path`, if a run with these inputs left it. One of another run gets a note. */
export function readCheckpoint<State>(
  path: string,
  kind: CheckpointKind<State>,
  inputs: string,
): Promise<{ state?: State; notes: string[] }> {
  return withInputFiles(async ({ open }) => {
    const bytes = open(path);
    if (!bytes) return { notes: [] };
    return within(path, () => {
      const fields = parseJsonObject(bytes);
      if (fields.format === kind.format && fields.version !== VERSION)
        throw new RaybeamError(
          'unsupported',
          `Its version is ${show(fields.version)}, and this raybeam reads ${VERSION}. Upgrade raybeam.`,
        );
      const state = fields.format === kind.format ? kind.decode(fields) : undefined;
      if (!state)
        throw new RaybeamError(
          'bad-file',
          'This is not the state of an interrupted fit. Delete it, or choose another name for the output.',
        );
      if (fields.inputs === inputs) return { state, notes: [] };
      return { notes: [`${path} was left by a run with other inputs, so this one started afresh.`] };
    });
  });
}

/** The old state stays until the new one is whole. */
export async function writeCheckpoint<State>(
  path: string,
  kind: CheckpointKind<State>,
  inputs: string,
  state: State,
): Promise<void> {
  const text = JSON.stringify({ format: kind.format, version: VERSION, inputs, ...kind.encode(state) });
  await withOutputFiles([], async (outputs) => outputs.create(path, `${text}\n`));
}

export function removeCheckpoint(path: string): void {
  rmSync(path, { force: true });
}

// .OUT.finished says that shards made this output from these inputs, so that a late or repeated one starts nothing.
import { renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fingerprintOf } from '../fingerprint.js';
import { randomTag, readVersioned, VERSION } from './disk.js';
import type { WorkFolder } from './work-folder.js';

const FORMAT = 'raybeam-receipt';

export interface Receipt {
  readonly inputs: string;
  /** The work folder that it came from. */
  readonly work: string;
  /** A hash of the files' sizes and dates. */
  readonly stamp: string;
  /** Of each unit, for the summary. */
  readonly facts: readonly unknown[];
}

function receiptPath(out: string): string {
  return join(dirname(out), `.${basename(out)}.finished`);
}

export function stampOf(paths: readonly string[]): string {
  return fingerprintOf(
    paths.map((path) => {
      const stats = statSync(path, { throwIfNoEntry: false });
      return [stats?.size, stats?.mtimeMs];
    }),
  );
}

/** One that cannot be read vouches for nothing. */
export function readReceipt(out: string): Receipt | undefined {
  const { inputs, work, stamp, facts } = readVersioned(receiptPath(out), FORMAT) ?? {};
  return Array.isArray(facts)
    ? { inputs: String(inputs), work: String(work), stamp: String(stamp), facts }
    : undefined;
}

function write(out: string, receipt: Receipt, scratch: string): void {
  writeFileSync(scratch, `${JSON.stringify({ format: FORMAT, version: VERSION, ...receipt })}\n`);
  renameSync(scratch, receiptPath(out));
}

export function writeReceipt(
  out: string,
  folder: WorkFolder,
  paths: readonly string[],
  facts: readonly unknown[],
): void {
  const { inputs, work } = folder.manifest;
  write(out, { inputs: String(inputs), work, stamp: stampOf(paths), facts }, folder.scratch());
}

/** The receipt of this folder's job, if it has one. A process that lagged may have written the same bytes again, so its stamp is renewed. */
export function renewedReceipt(
  out: string,
  folder: WorkFolder,
  paths: readonly string[],
): Receipt | undefined {
  const receipt = readReceipt(out);
  if (receipt?.work !== folder.manifest.work) return undefined;
  const stamp = stampOf(paths);
  if (stamp !== receipt.stamp)
    write(out, { ...receipt, stamp }, join(dirname(out), `.raybeam-${randomTag()}.partial`));
  return receipt;
}

export function removeReceipt(out: string): void {
  rmSync(receiptPath(out), { force: true });
}

import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { expect } from 'chai';

export const COMMAND = resolve('dist/cli/main.js');

/** An empty folder for each test of the enclosing `describe`, and the means to work in it. */
export function scratchFolder() {
  let folder = '';
  beforeEach(() => {
    folder = mkdtempSync(join(tmpdir(), 'raybeam-test-'));
  });
  afterEach(() => rmSync(folder, { recursive: true }));

  const path = (name = '') => resolve(folder, name);
  /** `words` is split at spaces. Later arguments are passed whole. */
  const run = (words, ...more) =>
    spawnSync(process.execPath, [COMMAND, ...words.split(' '), ...more], { cwd: folder, encoding: 'utf8' });
  return {
    path,
    run,
    list: (name = '') => readdirSync(path(name)).sort(),
    bytes: (name) => readFileSync(path(name)),
    text: (name) => readFileSync(path(name), 'utf8'),
    write(name, data) {
      mkdirSync(dirname(path(name)), { recursive: true });
      writeFileSync(path(name), data);
      return path(name);
    },
    /** Runs a command that must succeed, and returns its JSON summary. */
    summary(words, ...more) {
      const { status, stdout, stderr } = run(words, ...more, '--json');
      expect(status, stderr).to.equal(0);
      return JSON.parse(stdout);
    },
    /** Runs a command that must stop with status 2, name all the parts, and leave no file. */
    refuses(words, ...parts) {
      const before = readdirSync(folder);
      const { status, stderr } = run(words);
      expect(status, stderr).to.equal(2);
      for (const part of parts) expect(stderr).to.include(part);
      expect(stderr).not.to.match(/^\s+at /m);
      expect(readdirSync(folder)).to.deep.equal(before);
    },
  };
}

/** A .npy file, built from the specification and not by the product. */
export function npyBytes(descr, shape, samples, { fortran = false, version = 1 } = {}) {
  const header = `{'descr': '${descr}', 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${shape.join(', ')},), }\n`;
  const length = Buffer.alloc(version === 1 ? 2 : 4);
  length.writeUInt16LE(header.length);
  const data = Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength);
  return Buffer.concat([
    Buffer.from('\x93NUMPY', 'latin1'),
    Buffer.of(version, 0),
    length,
    Buffer.from(header),
    data,
  ]);
}

export function parseNpy(bytes) {
  const end = 10 + bytes.readUInt16LE(8);
  const header = bytes.toString('latin1', 10, end);
  const Samples = header.includes('<f8') ? Float64Array : Float32Array;
  const shape = /\((.*)\)/.exec(header)[1].split(',').map(Number);
  return { shape, values: new Samples(new Uint8Array(bytes.subarray(end)).buffer) };
}

export const floatsIn = (bytes) => new Float32Array(new Uint8Array(bytes).buffer);

export const bigEndian = (samples) =>
  Buffer.from(samples.slice().buffer)[`swap${8 * samples.BYTES_PER_ELEMENT}`]();

/** The rows of a plain CSV, as objects. */
export function csvRows(text) {
  const [header, ...lines] = text
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  return lines.map((cells) => Object.fromEntries(header.map((name, index) => [name, cells[index]])));
}

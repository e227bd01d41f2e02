// Time and memory to load SEG-Y surveys of up to 1 GB.
import { closeSync, openSync, rmSync, statSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { runCommand } from './command.js';

const CROSSLINES = 500;
const SAMPLES = 340;
/** 2000 as an IBM float. */
const IBM_2000 = 0x437d0000;

/** A survey in IBM floats. With 1270 inlines it has 1.02 GB. */
export function writeSurvey(path: string, inlines: number): number {
  const traceBytes = 240 + 4 * SAMPLES;
  const header = Buffer.alloc(3600);
  header.writeUInt16BE(SAMPLES, 3220);
  header.writeUInt16BE(1, 3224);
  const line = Buffer.alloc(CROSSLINES * traceBytes);
  for (let at = 0; at < line.length; at += 4) if (at % traceBytes >= 240) line.writeUInt32BE(IBM_2000, at);
  const file = openSync(path, 'w');
  writeSync(file, header);
  for (let inline = 0; inline < inlines; inline++) {
    for (let crossline = 0; crossline < CROSSLINES; crossline++) {
      line.writeInt32BE(inline, crossline * traceBytes + 188);
      line.writeInt32BE(crossline, crossline * traceBytes + 192);
    }
    writeSync(file, line);
  }
  closeSync(file);
  return 4 * inlines * CROSSLINES * SAMPLES;
}

export function benchSegy(folder: string): void {
  const path = join(folder, 'survey.segy');
  console.log(
    "\n`raybeam info` on SEG-Y. Memory is the whole process's peak.\n\n| GB | Seconds for each GB | Memory over the model's |\n|---|---|---|",
  );
  for (const inlines of [318, 635, 1270]) {
    const modelBytes = writeSurvey(path, inlines);
    const gigabytes = statSync(path).size / 1e9;
    const { seconds, bytes } = runCommand(['info', path], folder);
    console.log(
      `| ${gigabytes.toFixed(2)} | ${(seconds / gigabytes).toFixed(1)} | ${(bytes / modelBytes).toFixed(2)} |`,
    );
  }
  rmSync(path);
}

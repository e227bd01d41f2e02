// What the slow suites need beyond the repository. They fail without it, and never skip.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

export function dataFile(name) {
  const path = resolve(process.env.RAYBEAM_DATA ?? '../shared/data', name);
  if (!existsSync(path))
    throw new Error(`${path} is missing. Point RAYBEAM_DATA at the public data: see docs/development.md.`);
  return path;
}

/** Runs Python in a folder, and returns what it prints as JSON, if anything. */
export function python(folder, script) {
  const program = process.env.RAYBEAM_PYTHON ?? '/usr/bin/python3';
  const printed = execFileSync(program, ['-c', `import json, numpy as np\n${script}`], {
    cwd: folder,
    encoding: 'utf8',
  });
  return printed.trim() ? JSON.parse(printed) : undefined;
}

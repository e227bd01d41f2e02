// One trial in a process of its own, so that its memory and its time owe nothing to the others.
import { existsSync, readFileSync } from 'node:fs';
import { entriesNamed, outcomeOf } from '../results.js';
import { runTrial } from '../trial.js';

/** On Linux, maxRSS would include the parent's. */
function peakBytes(): number {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

const [name, depth] = process.argv.slice(2);
const [entry] = entriesNamed([name]);
const before = process.memoryUsage.rss();
const trial = await runTrial(entry.case, entry.solver, { quick: depth === 'quick' });
process.send?.(outcomeOf(trial, Math.max(0, peakBytes() - before) / 1e6), () => process.exit());

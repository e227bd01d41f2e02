// Preloaded into a command. It watches the tasks that go to workers, and makes things go wrong as the JSON in SPY says:
//   log    a file, which gets each task's source
//   after  the fault comes when so many tasks are done and, if there are any, one of them is saved
//   kill   the fault is SIGKILL, so many milliseconds later, while the work goes on
//   crash  the fault is a worker that dies
//   task   the fault is only in this task of a Slurm array
// With neither kill nor crash, the fault is that no more tasks are done.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { isMainThread } from 'node:worker_threads';
import { Tinypool } from 'tinypool';

const { log, after, kill, crash, task: arrayTask } = JSON.parse(process.env.SPY);

/** As a worker's task. */
export default function dieOrStall() {
  return new Promise(() =>
    setInterval(() => {
      if (crash) throw new Error('The worker died');
    }, 10),
  );
}

function firstSave() {
  const { renameSync } = fs;
  return new Promise((resolve) => {
    fs.renameSync = (from, to) => {
      renameSync(from, to);
      if (/\/done\/batch-/.test(to)) resolve();
    };
    syncBuiltinESMExports();
  });
}

if (isMainThread) {
  const isFaulty = after !== undefined && [undefined, process.env.SLURM_ARRAY_TASK_ID].includes(arrayTask);
  const { run } = Tinypool.prototype;
  const before = after > 0 ? [firstSave()] : [];
  let count = 0;
  Tinypool.prototype.run = async function (task) {
    if (log) fs.appendFileSync(log, `${task.source}\n`);
    if (!isFaulty) return run.call(this, task);
    if (count++ < after) {
      before.push(run.call(this, task));
      return before.at(-1);
    }
    await Promise.all(before);
    if (kill === undefined) return run.call(this, null, { filename: import.meta.url });
    setTimeout(() => process.kill(process.pid, 'SIGKILL'), kill);
    return run.call(this, task);
  };
}

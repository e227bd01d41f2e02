import { availableParallelism } from 'node:os';

/** The number that a variable starts with: Slurm writes counts such as 4(x2). */
function countIn(variable: string): number | undefined {
  const count = Number.parseInt(process.env[variable] ?? '', 10);
  return count >= 1 ? count : undefined;
}

/**
 * The default of every `threads`: the cores that this process is bound to, or those that Slurm gave its task if they
 * are fewer. Not every cluster binds a task to its cores.
 */
export function coreCount(): number {
  const onNode = countIn('SLURM_CPUS_ON_NODE') ?? countIn('SLURM_JOB_CPUS_PER_NODE') ?? Infinity;
  // The tasks that srun starts share the node's allocation.
  const allowed = countIn('SLURM_CPUS_PER_TASK') ?? onNode / (countIn('SLURM_STEP_TASKS_PER_NODE') ?? 1);
  return Math.max(1, Math.floor(Math.min(allowed, availableParallelism())));
}

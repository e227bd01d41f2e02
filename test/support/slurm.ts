// A Slurm of one node, in a network namespace of its own, so that nothing listens outside the test.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { until } from './jobs.js';

/** Slurm resolves no address at all unless an interface other than lo has one. */
const NETWORK = `ip link set lo up && ip link add v0 type veth peer name v1 && ip addr add 192.0.2.1/24 dev v0 &&
  ip link set v0 up && ip link set v1 up && echo up && exec cat`;

function configuration(folder) {
  const host = hostname().split('.')[0];
  return `ClusterName=local
SlurmctldHost=${host}(127.0.0.1)
AuthType=auth/none
CredType=cred/none
SlurmUser=root
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
SlurmctldLogFile=${folder}/slurmctld.log
SlurmdLogFile=${folder}/slurmd.log
NodeName=n1 NodeHostname=${host} NodeAddr=127.0.0.1 CPUs=4
PartitionName=p Nodes=n1 Default=YES State=UP
`;
}

/** Starts Slurm with its files in `folder`, gives `use` the means to run a program beside it, and stops it. */
export async function withSlurm(folder, use) {
  for (const name of ['state', 'spool']) mkdirSync(join(folder, name), { recursive: true });
  const conf = { SLURM_CONF: join(folder, 'slurm.conf') };
  writeFileSync(conf.SLURM_CONF, configuration(folder));
  const children = [];
  const start = (program, words, stdio) => {
    const child = spawn(program, words, { env: { ...process.env, ...conf }, stdio });
    children.push({ child, ended: once(child, 'exit') });
    return child;
  };
  const holder = start('unshare', ['--net', 'sh', '-c', NETWORK], ['pipe', 'pipe', 'inherit']);
  const inside = ['--target', String(holder.pid), '--net'];
  const run = (words, { cwd = folder, env = process.env } = {}) =>
    spawnSync('nsenter', [...inside, ...words], { cwd, env: { ...env, ...conf }, encoding: 'utf8' });
  const isIdle = () => run(['sinfo', '--noheader', '--format=%t']).stdout.trim() === 'idle';
  try {
    await Promise.race([once(holder.stdout, 'data'), children[0].ended]);
    if (holder.exitCode !== null) throw new Error('Slurm needs a network namespace, and so root.');
    start('nsenter', [...inside, '/usr/sbin/slurmctld', '-D'], 'ignore');
    start('nsenter', [...inside, '/usr/sbin/slurmd', '-D', '-N', 'n1'], 'ignore');
    const hasFailed = () => children.some(({ child }) => child.exitCode !== null);
    await until(() => hasFailed() || isIdle(), 'Slurm is up');
    if (hasFailed()) throw new Error('Slurm did not start. It needs the packages that .ci/run installs.');
    try {
      await use(run);
    } finally {
      run(['scancel', '--partition=p', '--full', '--signal=KILL']);
      await until(isIdle, 'every job has ended');
    }
  } finally {
    for (const { child } of children) child.kill('SIGKILL');
    await Promise.all(children.map(({ ended }) => ended));
  }
}

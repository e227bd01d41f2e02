import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { expect } from 'chai';
import { COMMAND, scratchFolder } from '../support/files.js';
import { contentsOf, missingOf, spying, until, writeSurvey } from '../support/jobs.js';
import { withSlurm } from '../support/slurm.js';

const AWKWARD = `a b'c"d $HOME $(touch x) \`touch y\` 100%j %a;\r\n#SBATCH --hold\n#PBS -h\n`;

describe('--slurm', () => {
  const folder = scratchFolder();

  it('runs an array of 4, of which one is cancelled and submitted again, to the bytes of one run', async () => {
    writeSurvey(folder, [230, 190], 16);
    const cwd = folder.path(`in ${AWKWARD}`);
    mkdirSync(cwd);
    renameSync(folder.path('s.csv'), `${cwd}/${AWKWARD}.csv`);
    const table = (place) => [
      'table',
      '../m.json',
      '--sources',
      `${AWKWARD}.csv`,
      `--out=${place}/${AWKWARD}\\.npy`,
    ];
    expect(spawnSync(process.execPath, [COMMAND, ...table('whole')], { cwd }).status).to.equal(0);
    const out = `${cwd}/run/${AWKWARD}\\.npy`;

    await withSlurm(folder.path('slurm'), async (run) => {
      const raybeam = (words, env = process.env) =>
        run([process.execPath, COMMAND, ...words, '--json'], { cwd, env });
      const submit = (env, ...options) => {
        const { status, stdout, stderr } = raybeam([...table('run'), '--slurm', '4', ...options], env);
        expect(status, stderr).to.equal(0);
        return JSON.parse(stdout);
      };
      const queue = () => run(['squeue', '--noheader', '--array', '--format=%K %j']).stdout.trim();

      const refused = raybeam([...table('run'), '--slurm=4', '--sbatch=--partition=none']);
      expect([refused.status, contentsOf(`${cwd}/run`)]).to.deep.equal([2, {}]);
      expect(refused.stderr).to.include('sbatch refused').and.to.include('nvalid partition');

      const first = submit(spying({ task: '2', after: 2 }), '--sbatch', '--job-name=my tables');
      expect(first.slurm.tasks).to.equal('1-4');
      await until(() => queue() === '2 my tables' && missingOf(out).length === 2, 'only task 2 is left');
      run(['scancel', `${first.slurm.job}_2`]);
      await until(() => queue() === '', 'it has ended');
      expect(existsSync(out)).to.equal(false);
      expect(JSON.parse(raybeam(['info', out]).stdout).missing).to.deep.equal(['S6', 'S7']);

      const log = folder.write('log', '');
      const second = submit(
        spying({ log }),
        `--sbatch=--output=${folder.path('task.json')}`,
        '--sbatch=--wait',
      );
      expect(second.slurm.tasks).to.equal('2');
      expect(second.files).to.have.length(2);
      expect(folder.text('log')).to.equal('6\n7\n');
      // Its allocation is one core, whatever the machine has.
      expect(JSON.parse(folder.text('task.json'))).to.include({ threads: 1, solved: 2, left: 0 });
      expect(contentsOf(`${cwd}/run`)).to.deep.equal(contentsOf(`${cwd}/whole`));
      expect(['x', 'y'].filter((name) => existsSync(`${cwd}/${name}`))).to.deep.equal([]);
    });
  });

  it('checks the inputs and its own flags first, and needs sbatch (heavy)', () => {
    const inputs = writeSurvey(folder, [9, 9], 2);
    folder.refuses(`arrivals ${inputs} --out a.npz --resolution 1e9 --slurm 2`, 'resolution');
    folder.refuses(`table ${inputs} --out t.npy --slurm 2 --sbatch=--array=1-9`, '--array=1-9');
    folder.refuses(`table ${inputs} --out new/t.npy --sbatch=--time=1`, 'without --slurm');
    const words = [COMMAND, ...`table ${inputs} --out t.npy --slurm 2`.split(' ')];
    const { status, stderr } = spawnSync(process.execPath, words, {
      cwd: folder.path(),
      env: { PATH: folder.path() },
      encoding: 'utf8',
    });
    expect([status, folder.list()]).to.deep.equal([2, ['m.json', 's.csv', 'v.npy']]);
    expect(stderr).to.include('sbatch on the PATH').and.to.include('--shard');
  });
});

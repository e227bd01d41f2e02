import { cpus } from 'node:os';
import { basename } from 'node:path';
import {
  type Entry,
  entriesNamed,
  type ForeignTable,
  isTableCase,
  levelsOf,
  outcomeOf,
  type Result,
  reportHtml,
  scoreTables,
  type TableCase,
} from '../../compare/index.js';
import { runSuite } from '../../compare/node/index.js';
import { asSection, checkExtension, FILE_OPTIONS, openDataset } from '../../src/datasets/index.js';
import { badArgument, checkWhole } from '../../src/index.js';
import { withInputFiles, withOutputFiles } from '../../src/node/index.js';
import { withProgress } from '../progress.js';
import { fileOptionsOf, refuseFlags, report, type SharedFlags } from '../report.js';
import { exportCase } from './export.js';
import { entrySummary, listText, resultSummary, resultText } from './table.js';

export interface CompareFlags extends SharedFlags {
  list?: boolean;
  only?: string[];
  quick?: boolean;
  export?: string;
  size?: number;
  score?: string[];
  out?: string;
  threads?: number;
}

const OF_SUITE = ['list', 'only', 'quick', 'export', 'size', 'score'];

function refuseAllBut(flags: CompareFlags, taken: readonly string[], reason: string): void {
  const others = Object.keys(flags).filter((name) => ![...taken, 'only', 'json', 'debug'].includes(name));
  refuseFlags(flags, others, reason);
}

function tableCasesOf(entries: readonly Entry[]): TableCase[] {
  const cases = [...new Set(entries.map((entry) => entry.case))].filter(isTableCase);
  if (cases.length === 0)
    throw badArgument(
      'Other programs can take only the cases of first-arrival tables. Choose one with --only.',
    );
  return cases;
}

async function exportCases(flags: CompareFlags, folder: string, entries: readonly Entry[]): Promise<void> {
  refuseAllBut(flags, ['export', 'size'], 'with --export');
  const cases = tableCasesOf(entries);
  const files = await withProgress(() =>
    withOutputFiles([], async (outputs) => {
      for (const own of cases)
        for (const { size } of flags.size === undefined
          ? own.solvers[0].levels
          : [{ size: checkWhole('--size', flags.size, 4, 1e5) }])
          await exportCase(outputs, folder, own, size);
    }),
  );
  report(flags, { cases: cases.map(({ name }) => name), files, notes: [] });
}

async function scoreFiles(
  flags: CompareFlags,
  paths: readonly string[],
  entries: readonly Entry[],
): Promise<Result> {
  const cases = tableCasesOf(entries);
  if (cases.length > 1)
    throw badArgument('--score needs the case that the table is of. Name it with --only.');
  const tables = await withInputFiles(async ({ open }) => {
    const found: ForeignTable[] = [];
    for (const path of paths) {
      const dataset = asSection(await openDataset(path, open, fileOptionsOf(flags)));
      if ((dataset.metadata.sources?.length ?? 1) > 1)
        throw badArgument(`${path} holds several tables. Give that of the case's source alone.`);
      found.push({ shape: dataset.shape, values: dataset.values('float64') });
    }
    return found;
  });
  const solver = { name: paths.map((path) => basename(path)).join(', '), levels: [], solve: () => [] };
  return { case: cases[0], solver, ...outcomeOf(await scoreTables(cases[0], tables)) };
}

async function runCases(flags: CompareFlags, entries: readonly Entry[]): Promise<void> {
  const started = performance.now();
  const { out = 'raybeam-compare.html', score, quick, threads } = flags;
  refuseAllBut(
    flags,
    ['quick', 'out', 'threads', ...(score ? ['score', ...FILE_OPTIONS] : [])],
    'with the catalogue, without MODEL',
  );
  checkExtension(out, ['.html']);
  const tried = entries.filter(({ solver }) => levelsOf(solver, quick === true).length > 0);
  if (tried.length === 0 && !score) throw badArgument('Those trials are too slow for --quick. Leave it out.');
  const results = score ? [await scoreFiles(flags, score, entries)] : [];
  const machine = `${cpus()[0]?.model ?? 'an unknown processor'} with Node ${process.versions.node}`;
  const files = await withProgress(
    (progress) =>
      withOutputFiles(score ?? [], async (outputs) => {
        outputs.create(out);
        results.push(...(await runSuite(tried, { ...progress, quick, threads })));
        outputs.append(
          out,
          reportHtml(results, `${quick ? 'The quick levels' : 'All levels'} ran on ${machine}.`),
        );
      }),
    'trials',
  );
  const failed = results.filter(({ faults }) => faults.length > 0).length;
  if (!flags.json) console.log(`${resultText(results)}\n`);
  report(flags, {
    trials: results.length,
    failed,
    results: flags.json ? results.map(resultSummary) : undefined,
    seconds: Math.round(performance.now() - started) / 1000,
    files,
    notes: [],
  });
  if (failed > 0) process.exitCode = 1;
}

export async function run(flags: CompareFlags, model?: string): Promise<void> {
  if (model !== undefined) {
    refuseFlags(flags, OF_SUITE, 'with a model');
    return (await import('./model.js')).runModel(flags, model);
  }
  const entries = entriesNamed(flags.only ?? []);
  if (flags.export !== undefined) return exportCases(flags, flags.export, entries);
  if (!flags.list) return runCases(flags, entries);
  refuseAllBut(flags, ['list'], 'with --list');
  console.log(flags.json ? JSON.stringify({ trials: entries.map(entrySummary) }) : listText(entries));
}

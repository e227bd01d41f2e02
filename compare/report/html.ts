// The results as one page, with no script and nothing to fetch.
import { escaped, logChartSvg, thumbnailSvg } from '../../src/plots/charts/index.js';
import type { Case } from '../case.js';
import { PAPERS, type PaperName } from '../papers.js';
import { COLUMNS, cellsOf, type Result } from '../results.js';
import type { Measurement } from '../trial.js';
import { COLOURS, STYLE } from './style.js';

const FAMILIES: Record<Case['family'], string> = {
  tables: 'Traveltime tables',
  arrivals: 'Rays and later arrivals',
  waves: 'Waves and beams',
  inverse: 'Inversions',
};

const distinct = <Item>(items: readonly Item[]): Item[] => [...new Set(items)];
const colourOf = (nth: number): string => COLOURS[nth % COLOURS.length];
const linkTo = ({ name }: Case): string => `<a href="#${escaped(name)}">${escaped(name)}</a>`;

function figure(svg: string | undefined, caption: string): string {
  return svg ? `<figure><figcaption>${escaped(caption)}</figcaption>${svg}</figure>` : '';
}

function rowOf(result: Result, nth: number): string {
  const { solver, faults } = result;
  const remarks = [
    ...faults.map((fault) => `<span class="failed">${escaped(fault)}</span>`),
    solver.paper &&
      `<a href="#paper-${solver.paper}">${escaped(PAPERS[solver.paper].split(', "')[0])}</a>${solver.reported ? ':' : ''}`,
    solver.reported && escaped(solver.reported),
  ];
  const cells = [
    `<span style="color:${colourOf(nth)}">●</span> ${escaped(solver.name)}`,
    ...cellsOf(result).map(escaped),
    remarks.filter(Boolean).join(' '),
  ];
  return `<tr>${cells.map((cell) => `<td>${cell}</td>`).join('')}</tr>`;
}

function sectionOf(own: Case, results: readonly Result[]): string {
  const chartBy = (title: string, placeOf: (measurement: Measurement) => number): string | undefined =>
    logChartSvg(
      [title, own.measure],
      results.map(({ measurements }, nth) => ({
        colour: colourOf(nth),
        points: measurements.map((measurement) => [placeOf(measurement), measurement.error]),
      })),
    );
  const converges = results.some(({ measurements }) => measurements.length > 1);
  const isRace = converges || results.length > 1;
  const charts = [
    figure(converges ? chartBy(own.sizeName, ({ size }) => size) : undefined, 'Convergence'),
    figure(isRace ? chartBy('seconds', ({ seconds }) => seconds) : undefined, 'Error against cost'),
  ];
  const maps = results.map(({ solver, thumbnail }) =>
    figure(thumbnail && thumbnailSvg(thumbnail), `Where ${solver.name} errs`),
  );
  return `<section id="${escaped(own.name)}">
<h3>${escaped(own.name)}</h3>
<p>${escaped(own.title)} ${escaped(own.truth)} <span class="quiet">Error: ${escaped(own.measure)}. Size: ${escaped(own.sizeName)}.</span></p>
<div class="scroll"><table>
<tr>${['Method', ...COLUMNS, 'The paper, and its figure'].map((title) => `<th>${title}</th>`).join('')}</tr>
${results.map(rowOf).join('\n')}
</table></div>
${[charts, maps].map((figures) => `<div class="figures">${figures.join('')}</div>`).join('\n')}
</section>`;
}

function papersOf(results: readonly Result[]): string {
  const items = (Object.keys(PAPERS) as PaperName[]).flatMap((paper) => {
    const cases = distinct(
      results.filter(({ solver }) => solver.paper === paper).map((result) => result.case),
    );
    return cases.length > 0
      ? [`<li id="paper-${paper}">${escaped(PAPERS[paper])}: ${cases.map(linkTo).join(', ')}</li>`]
      : [];
  });
  return items.length > 0 ? `<h2>Papers</h2>\n<ol>\n${items.join('\n')}\n</ol>` : '';
}

/** `setting` says what ran, and where. */
export function reportHtml(results: readonly Result[], setting: string): string {
  const cases = distinct(results.map((result) => result.case));
  const failed = results.filter(({ faults }) => faults.length > 0);
  const families = distinct(cases.map(({ family }) => family)).map((family) => ({
    title: FAMILIES[family],
    members: cases.filter((own) => own.family === family),
  }));
  const verdict =
    failed.length === 0
      ? `All ${results.length} trials passed.`
      : `<span class="failed">${failed.length} of ${results.length} trials failed,</span> in ${distinct(failed.map((result) => linkTo(result.case))).join(', ')}.`;
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<title>raybeam: methods compared</title>
<style>${STYLE}</style>
<h1>Methods compared</h1>
<p id="verdict">${verdict}</p>
<p class="quiet">${escaped(setting)} The tables give each method's finest level, and the order between its last two. Times are of one call
on one thread, and the first level's includes compiling unless it is under 0.1 s. Memory is what the process grew by, with the problem and its truth. Maps have x across and z
down, and in 3-D show the largest error along y.</p>
${families.map(({ title, members }) => `<nav><p><b>${title}:</b> ${members.map(linkTo).join(' ')}</p></nav>`).join('\n')}
${families
  .map(({ title, members }) => {
    const sections = members.map((own) =>
      sectionOf(
        own,
        results.filter((result) => result.case === own),
      ),
    );
    return `<h2>${title}</h2>\n${sections.join('\n')}`;
  })
  .join('\n')}
${papersOf(results)}
</html>
`;
}

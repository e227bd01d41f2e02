// The choice of a model: a built-in one, or the user's files with what they do not say.
import type { ReadModelOptions } from 'raybeam/formats';
import { BUILT_INS } from '../built-ins.js';
import type { ModelChoice } from '../jobs.js';
import { element, input } from './dom.js';

/** Files that name or describe others, and so are the ones to open. */
const LEADERS = [/\.json$/i, /\.(env|rsf|hdr)$/i];
const NUMERIC = ['shape', 'spacing', 'origin'];
const SWITCHES = ['zeroIsVoid', 'geographic'];

function likeliestModel(names: readonly string[]): string {
  const candidates = names.filter((name) => !names.some((other) => name === `${other}.json`));
  return LEADERS.flatMap((leader) => candidates.filter((name) => leader.test(name)))[0] ?? candidates[0];
}

/** The fields are named as the options are. `parseModel` checks their values. */
function optionsIn(form: HTMLFormElement): ReadModelOptions {
  const options: Record<string, unknown> = {};
  new FormData(form).forEach((entry, name) => {
    const text = String(entry).trim();
    if (text === '') return;
    const parts = text
      .split(/\s*[,x×]\s*|\s+/)
      .map((part) => (Number.isFinite(+part) && part ? +part : part));
    if (NUMERIC.includes(name)) options[name] = parts.length === 1 && name !== 'shape' ? parts[0] : parts;
    else options[name] = SWITCHES.includes(name) || text;
  });
  return options;
}

function watchDrops(take: (files: File[]) => void): void {
  const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false;
  addEventListener('dragover', (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.add('dropping');
  });
  addEventListener('dragleave', () => document.body.classList.remove('dropping'));
  addEventListener('drop', (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.remove('dropping');
    take(Array.from(event.dataTransfer?.files ?? []));
  });
}

/** Calls `choose` at once with the first model, and then with each that the user asks for. */
export function watchChoice(choose: (choice: ModelChoice) => void): void {
  const [list, form] = [element<HTMLSelectElement>('model'), element<HTMLFormElement>('file-options')];
  const picker = input('picker');
  let files: File[] = [];
  let id = 0;

  const report = (): void => {
    const file = list.selectedOptions[0].parentElement?.id === 'own-files';
    element('file-details').hidden = !file;
    id++;
    choose(file ? { id, path: list.value, files, options: optionsIn(form) } : { id, builtIn: list.value });
  };
  const take = (given: File[]): void => {
    if (given.length === 0) return;
    files = given;
    const names = files.map(({ name }) => name);
    const first = likeliestModel(names);
    element('own-files').replaceChildren(
      ...names.map((name) => new Option(name, name, false, name === first)),
    );
    element('own-files').hidden = false;
    // The last file's spacing would override this one's header.
    form.reset();
    report();
  };

  element('built-ins').append(
    ...Object.entries(BUILT_INS).map(([name, { title }]) => new Option(title, name)),
  );
  list.addEventListener('change', report);
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    report();
  });
  element('pick').addEventListener('click', () => picker.click());
  picker.addEventListener('change', () => {
    take(Array.from(picker.files ?? []));
    // So that the same file can be picked again.
    picker.value = '';
  });
  watchDrops(take);
  report();
}

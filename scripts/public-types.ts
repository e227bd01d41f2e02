// Prints the package's public types from dist/: each entry's exports, and all that they refer to.
// `npm run api` writes the snapshot that the tests compare with.
import { readFileSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';

export const SNAPSHOT = 'api/public-types.txt';

export function publicTypes(): { text: string; names: string[] } {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  const entries = Object.entries<{ types?: string }>(exports).flatMap(([name, { types }]) =>
    types ? [{ name, types }] : [],
  );
  const program = ts.createProgram(
    entries.map(({ types }) => types),
    { module: ts.ModuleKind.NodeNext, types: [] },
  );
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true });
  const declarations = new Map<ts.Symbol, string>();

  const collect = (alias: ts.Symbol | undefined): void => {
    const symbol = alias && alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
    const ours =
      symbol?.declarations?.filter((node) => !node.getSourceFile().fileName.includes('node_modules/')) ?? [];
    if (
      !symbol ||
      declarations.has(symbol) ||
      ours.length === 0 ||
      symbol.flags & ts.SymbolFlags.TypeParameter
    )
      return;
    const texts = ours.map((node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()));
    declarations.set(symbol, texts.join('\n').replace(/^export (declare )?|^ +private .*\n/gm, ''));
    const visit = (node: ts.Node): void => {
      if (ts.isTypeReferenceNode(node)) collect(checker.getSymbolAtLocation(node.typeName));
      if (ts.isExpressionWithTypeArguments(node)) collect(checker.getSymbolAtLocation(node.expression));
      node.forEachChild(visit);
    };
    ours.forEach(visit);
  };

  const names = new Set<string>();
  const lists = entries.map(({ name, types }) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(types) as ts.SourceFile) as ts.Symbol;
    const symbols = checker.getExportsOfModule(module);
    for (const symbol of symbols) {
      collect(symbol);
      names.add(symbol.name);
    }
    return [
      `// raybeam${name.slice(1)} exports:`,
      ...symbols.map((symbol) => `//   ${symbol.name}`).sort(),
    ].join('\n');
  });
  const sorted = [...declarations].sort(([a], [b]) => (a.name < b.name ? -1 : 1)).map(([, text]) => text);
  return { text: `${[...lists, ...sorted].join('\n\n')}\n`, names: [...names] };
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) writeFileSync(SNAPSHOT, publicTypes().text);

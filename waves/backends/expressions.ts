// Arithmetic on whole arrays, as a tree that each back end turns into one fused kernel.

/** Arrays on a device have three axes. Those of fewer have ones in front. */
export type Shape = readonly [number, number, number];

/** In an expression, an axis of length 1 is broadcast. */
export interface DeviceArray {
  readonly kind: 'array';
  readonly id: number;
  readonly shape: Shape;
}

/** One value of an array shaped [ticks, 1, 1], for each repeat of a program. */
export interface TickValue {
  readonly kind: 'tick';
  readonly array: DeviceArray;
}

export interface Arithmetic {
  readonly kind: '+' | '-' | '*' | 'max';
  readonly left: Expression;
  readonly right: Expression;
}

/** A branch that is used twice is computed once. */
export type Expression = number | DeviceArray | TickValue | Arithmetic;

export interface ComplexOf<Part = Expression> {
  readonly re: Part;
  readonly im: Part;
}

export function isArithmetic(expression: Expression): expression is Arithmetic {
  return typeof expression === 'object' && 'left' in expression;
}

export function sum(...terms: Expression[]): Expression {
  return terms.reduce((left, right) => {
    if (typeof left === 'number' && typeof right === 'number') return left + right;
    return left === 0 ? right : right === 0 ? left : { kind: '+', left, right };
  }, 0);
}

export function difference(left: Expression, right: Expression): Expression {
  if (typeof right === 'number') return sum(left, -right);
  return { kind: '-', left, right };
}

export function product(...factors: Expression[]): Expression {
  const constant = factors.reduce<number>(
    (all, factor) => (typeof factor === 'number' ? all * factor : all),
    1,
  );
  const varying = factors.filter((factor) => typeof factor !== 'number');
  if (constant === 0 || varying.length === 0) return constant;
  return [...varying, ...(constant === 1 ? [] : [constant])].reduce<Expression>(
    (left, right) => (left === 1 ? right : { kind: '*', left, right }),
    1,
  );
}

export function greaterOf(left: Expression, right: Expression): Expression {
  return { kind: 'max', left, right };
}

export function complexProduct(a: ComplexOf, b: ComplexOf): ComplexOf {
  return {
    re: difference(product(a.re, b.re), product(a.im, b.im)),
    im: sum(product(a.re, b.im), product(a.im, b.re)),
  };
}

export function complexSum(...terms: ComplexOf[]): ComplexOf {
  return { re: sum(...terms.map(({ re }) => re)), im: sum(...terms.map(({ im }) => im)) };
}

export function scaledBy(factor: Expression, { re, im }: ComplexOf): ComplexOf {
  return { re: product(factor, re), im: product(factor, im) };
}

/** Each node once, after those that it needs. */
export function nodesOf(roots: readonly Expression[]): Exclude<Expression, number>[] {
  const nodes = new Set<Exclude<Expression, number>>();
  const visit = (node: Expression): void => {
    if (typeof node === 'number' || nodes.has(node)) return;
    if (isArithmetic(node)) [node.left, node.right].forEach(visit);
    nodes.add(node);
  };
  roots.forEach(visit);
  return [...nodes];
}

export function arraysIn(roots: readonly Expression[]): DeviceArray[] {
  return [
    ...new Set(
      nodesOf(roots).flatMap((node) =>
        isArithmetic(node) ? [] : [node.kind === 'tick' ? node.array : node],
      ),
    ),
  ];
}

/** Statements that define each node, and the name of each root. WGSL and JavaScript differ only in their leaves and their max. */
export function asStatements(
  roots: readonly Expression[],
  language: {
    readonly declare: string;
    readonly max: string;
    read(leaf: number | DeviceArray | TickValue): string;
  },
): { statements: string[]; results: string[] } {
  const nodes = nodesOf(roots);
  const nameOf = (node: Expression): string =>
    typeof node === 'number' ? language.read(node) : `value${nodes.indexOf(node)}`;
  const textOf = (node: Expression): string => {
    if (!isArithmetic(node)) return language.read(node);
    const [left, right] = [node.left, node.right].map(nameOf);
    return node.kind === 'max' ? `${language.max}(${left}, ${right})` : `${left} ${node.kind} ${right}`;
  };
  return {
    statements: nodes.map((node) => `${language.declare} ${nameOf(node)} = ${textOf(node)};`),
    results: roots.map(nameOf),
  };
}

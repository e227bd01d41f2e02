// The few SVG elements that the plots need.

const FONT = 'Roboto, Helvetica, Arial, sans-serif';

/** Text that stays text, whatever a file called its stations. */
export function escaped(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ')
    .replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}

export function pixel(value: number): string {
  return String(Math.round(value * 10) / 10);
}

export interface TextStyle {
  readonly anchor?: 'start' | 'middle' | 'end';
  readonly size?: number;
  readonly degrees?: number;
  /** White with a dark rim, to stand on any colour. */
  readonly onImage?: boolean;
}

export function textAt(x: number, y: number, text: string, style: TextStyle = {}): string {
  const { anchor = 'middle', size = 13, degrees = 0, onImage = false } = style;
  const paint = onImage
    ? ' fill="#fff" stroke="#222" stroke-width="2.5" stroke-linejoin="round" paint-order="stroke"'
    : '';
  const transform = `translate(${pixel(x)} ${pixel(y)})${degrees ? ` rotate(${degrees})` : ''}`;
  return `<text transform="${transform}" dy="0.35em" text-anchor="${anchor}" font-size="${size}"${paint}>${escaped(text)}</text>`;
}

export function lineThrough(points: readonly (readonly number[])[], colour: string, width: number): string {
  const path = points.map(([x, y]) => `${pixel(x)},${pixel(y)}`).join(' ');
  return `<polyline points="${path}" fill="none" stroke="${colour}" stroke-width="${width}" stroke-linejoin="round"/>`;
}

/** Many short lines as one element. */
export function strokes(
  lines: readonly (readonly (readonly number[])[])[],
  colour: string,
  width: number,
): string {
  const path = lines.map((line) => `M${line.map(([x, y]) => `${pixel(x)} ${pixel(y)}`).join('L')}`).join('');
  return `<path d="${path}" fill="none" stroke="${colour}" stroke-width="${width}"/>`;
}

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export function placedIn({ left, top, width, height }: Box): string {
  return `x="${pixel(left)}" y="${pixel(top)}" width="${pixel(width)}" height="${pixel(height)}"`;
}

export function frameRound(box: Box): string {
  return `<rect ${placedIn(box)} fill="none" stroke="#222"/>`;
}

/** A tick's number, without rounding noise. */
export function tickLabel(value: number): string {
  const rounded = Number(value.toPrecision(10));
  const isTiny = rounded !== 0 && Math.abs(rounded) < 1e-4;
  return (isTiny ? rounded.toExponential() : String(rounded)).replaceAll('-', '−');
}

export function dotMark([x, y]: readonly number[], colour: string): string {
  return `<circle cx="${pixel(x)}" cy="${pixel(y)}" r="1.8" fill="${colour}"/>`;
}

export function sourceMark([x, y]: readonly number[]): string {
  return `<circle cx="${pixel(x)}" cy="${pixel(y)}" r="4.5" fill="#ff5a3c" stroke="#fff" stroke-width="1.5"/>`;
}

export function receiverMark([x, y]: readonly number[]): string {
  return `<path d="M${pixel(x)} ${pixel(y)}l-4 -7h8z" fill="#fff" stroke="#222"/>`;
}

export function svgDocument(width: number, height: number, elements: readonly string[]): string {
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="${FONT}" fill="#222">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...elements,
    '</svg>\n',
  ].join('\n');
}

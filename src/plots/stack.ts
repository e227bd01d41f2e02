// Figures one above another.
import { svgDocument } from './svg.js';

/** Each part is a whole document, as `svgDocument` writes it. */
export function stackedSvg(parts: readonly string[]): string {
  let [width, height] = [0, 0];
  const placed = parts.map((part) => {
    const [across, down] = (/viewBox="0 0 (\S+) (\S+?)"/.exec(part) ?? []).slice(1).map(Number);
    const moved = `<g transform="translate(0 ${height})">${part}</g>`;
    [width, height] = [Math.max(width, across), height + down];
    return moved;
  });
  return svgDocument(width, height, placed);
}

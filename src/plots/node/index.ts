// A figure as the bytes of a file.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { extensionOf } from '../../formats/bytes.js';
import { curveSvg } from '../curves.js';
import { figureSvg } from '../figure.js';
import { globeSvg } from '../globe.js';
import type { AnyFigure } from '../index.js';
import { stackedSvg } from '../stack.js';

/** Pixels of a PNG for each unit of the SVG. */
const ZOOM = 1.5;

let rendererReady: Promise<void> | undefined;

function packaged(name: string): Uint8Array<ArrayBuffer> {
  return readFileSync(createRequire(import.meta.url).resolve(name));
}

/** The renderer and its font ship with the package, so a picture is the same on every machine. */
async function toPng(svg: string): Promise<Uint8Array> {
  const { initWasm, Resvg } = await import('@resvg/resvg-wasm');
  rendererReady ??= initWasm(packaged('@resvg/resvg-wasm/index_bg.wasm'));
  await rendererReady;
  const fontBuffers = [packaged('@fontsource/roboto/files/roboto-latin-400-normal.woff2')];
  return new Resvg(svg, { fitTo: { mode: 'zoom', value: ZOOM }, font: { fontBuffers } }).render().asPng();
}

function svgOf(figure: AnyFigure): string {
  if ('parts' in figure) return stackedSvg(figure.parts.map(svgOf));
  return 'rows' in figure ? globeSvg(figure) : 'curves' in figure ? curveSvg(figure) : figureSvg(figure);
}

export async function renderFigure(figure: AnyFigure, path: string): Promise<Uint8Array | string> {
  const svg = svgOf(figure);
  return extensionOf(path) === '.svg' ? svg : toPng(svg);
}

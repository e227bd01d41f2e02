// The picture: the speeds with their axes and colour bar, and a canvas for each kind of line.
import type { Point } from 'raybeam';
import type { Description, Label, Segments } from '../jobs.js';
import { brief, ticksIn } from '../numbers.js';
import { element, setText, withText } from './dom.js';
import { paint, paintBar, SPEEDS } from './images.js';
import { Units } from './units.js';

const LINE_WIDTHS = { rays: 0.8, isochrons: 1, fronts: 1.7, path: 2 };
/** Beyond these ratios of width to depth, the picture is stretched. */
const [TALLEST, WIDEST, WIDEST_ON_PHONE] = [0.6, 3.2, 1.9];
const PHONE = matchMedia('(width < 560px)');
/** In pixels. */
const LABEL_ROOM = 46;

export type Layer = keyof typeof LINE_WIDTHS;

interface Drawing {
  readonly segments: Segments;
  readonly labels: readonly Label[];
}

function setTicks(id: string, side: 'left' | 'top', low: number, high: number, count: number): void {
  const ticks = ticksIn(low, high, Math.max(count, 2.5)).map((value) => {
    const tick = withText('span', brief(value, high > low ? 10 : 5));
    tick.style[side] = `${high > low ? (100 * (value - low)) / (high - low) : 50}%`;
    return tick;
  });
  element(id).replaceChildren(...ticks);
}

export class Plot {
  readonly model: Description;
  readonly units: Units;
  private readonly area = element('plot');
  private readonly drawings = new Map<Layer, Drawing>();

  constructor(model: Description) {
    const { speeds, minVelocity, maxVelocity } = model;
    this.model = model;
    this.units = new Units(model);
    setText('speed-title', `Speed (${this.units.speed})`);
    const range = maxVelocity - minVelocity;
    paint(element('speeds'), speeds, SPEEDS, (speed) =>
      speed === 0 ? Number.NaN : range === 0 ? 128 : (255 * (speed - minVelocity)) / range,
    );
    paintBar(element('speed-bar'), SPEEDS);
    this.resize();
  }

  /** The nearest point of the model. */
  inside(point: Point): Point {
    const { origin, end } = this.model;
    return point.map((coordinate, axis) => Math.max(origin[axis], Math.min(coordinate, end[axis])));
  }

  pointUnder({ clientX, clientY }: MouseEvent): Point {
    const { origin, end } = this.model;
    const { left, top, width, height } = this.area.getBoundingClientRect();
    const fractions = [(clientX - left) / width, (clientY - top) / height];
    const point = fractions.map((part, axis) => origin[axis] + part * (end[axis] - origin[axis]));
    // Rounded as it is shown, so that the times belong to the numbers beside them.
    return this.inside(point.map((at, axis) => Number(this.units.coordinate(at, axis))));
  }

  place(marker: HTMLElement, point: Point): void {
    const { origin, end } = this.model;
    const [left, top] = point.map(
      (at, axis) => `${(100 * (at - origin[axis])) / (end[axis] - origin[axis])}%`,
    );
    Object.assign(marker.style, { left, top });
  }

  /** Without segments, it clears the layer. */
  draw(layer: Layer, segments: Segments = new Float32Array(), labels: readonly Label[] = []): void {
    this.drawings.set(layer, { segments, labels });
    this.render(layer);
  }

  resize(): void {
    this.shape();
    const { origin, end, minVelocity, maxVelocity } = this.model;
    const { clientWidth, clientHeight } = this.area;
    const { speedFactor } = this.units;
    setTicks('x-ticks', 'left', origin[0], end[0], clientWidth / 100);
    setTicks('z-ticks', 'top', origin[1], end[1], clientHeight / 70);
    setTicks('speed-ticks', 'left', minVelocity * speedFactor, maxVelocity * speedFactor, 3);
    for (const layer of Object.keys(LINE_WIDTHS)) this.render(layer as Layer);
  }

  private shape(): void {
    const { origin, end, geographic } = this.model;
    const ratio = geographic ? 2 : (end[0] - origin[0]) / (end[1] - origin[1]);
    const shown = Math.max(TALLEST, Math.min(ratio, PHONE.matches ? WIDEST_ON_PHONE : WIDEST));
    element('figure').style.setProperty('--ratio', String(shown));
    const [x, z] = this.units.lengths.map((unit) => unit && ` (${unit})`);
    setText(
      'x-title',
      `x${x}${geographic || shown === ratio ? '' : `, with depth scaled by ${brief(ratio / shown, 2)}`}`,
    );
    setText('z-title', `z${z}`);
  }

  private render(layer: Layer): void {
    const canvas = element<HTMLCanvasElement>(layer);
    const { clientWidth: width, clientHeight: height } = this.area;
    // Setting the size also clears the canvas.
    canvas.width = Math.round(width * devicePixelRatio);
    canvas.height = Math.round(height * devicePixelRatio);
    const [context, drawing] = [canvas.getContext('2d'), this.drawings.get(layer)];
    if (!context || !drawing) return;
    const { segments } = drawing;
    context.scale(devicePixelRatio, devicePixelRatio);
    context.strokeStyle = context.fillStyle = getComputedStyle(canvas).color;
    context.lineWidth = LINE_WIDTHS[layer] * (width < 500 ? 0.75 : 1);
    context.lineJoin = 'round';
    for (let at = 0; at < segments.length; at += 4) {
      if (segments[at] !== segments[at - 2] || segments[at + 1] !== segments[at - 1])
        context.moveTo(segments[at] * width, segments[at + 1] * height);
      context.lineTo(segments[at + 2] * width, segments[at + 3] * height);
    }
    context.stroke();
    this.label(context, drawing.labels, width, height);
  }

  private label(
    context: CanvasRenderingContext2D,
    labels: readonly Label[],
    width: number,
    height: number,
  ): void {
    Object.assign(context, {
      font: '600 11px system-ui, sans-serif',
      textAlign: 'center',
      textBaseline: 'middle',
      strokeStyle: '#101828cc',
      lineWidth: 3.5,
    });
    let last = [Number.NEGATIVE_INFINITY, 0];
    for (const { time, at } of labels) {
      const [x, y] = [at[0] * width, at[1] * height];
      const isAtEdge = Math.min(x, width - x, 2 * y, 2 * (height - y)) < LABEL_ROOM / 2;
      if (isAtEdge || Math.hypot(x - last[0], y - last[1]) < LABEL_ROOM) continue;
      context.strokeText(this.units.roundTime(time), x, y);
      context.fillText(this.units.roundTime(time), x, y);
      last = [x, y];
    }
  }
}

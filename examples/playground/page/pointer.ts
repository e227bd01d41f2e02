// The ways to move the source and the point that is read: mouse, touch, keys and the two number fields.
import type { Point } from 'raybeam';
import { element, input } from './dom.js';
import type { Plot } from './plot.js';

const ARROWS: Readonly<Record<string, Point>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

export const SOURCE_FIELDS = ['source-x', 'source-z'];

interface Target {
  /** Undefined until there is a model. */
  current(): { readonly plot: Plot; readonly source: Point } | undefined;
  moveSource(point: Point): void;
  read(point: Point): void;
}

export function watchPointer({ current, moveSource, read }: Target): void {
  const [area, handle] = [element('plot'), element('source')];
  let dragging: number | undefined;

  const follow = (event: PointerEvent): void => {
    const point = current()?.plot.pointUnder(event);
    if (point) (event.pointerId === dragging ? moveSource : read)(point);
  };
  area.addEventListener('pointerdown', (event) => {
    // A finger cannot hover, so away from the source it reads.
    if (event.button === 0 && (event.pointerType === 'mouse' || event.target === handle)) {
      dragging = event.pointerId;
      area.setPointerCapture(dragging);
      event.preventDefault();
      handle.focus({ preventScroll: true, focusVisible: false } as FocusOptions);
    }
    follow(event);
  });
  area.addEventListener('pointermove', follow);
  for (const end of ['pointerup', 'pointercancel'] as const)
    area.addEventListener(end, ({ pointerId }) => {
      if (pointerId === dragging) dragging = undefined;
    });

  handle.addEventListener('keydown', (event) => {
    const [state, way] = [current(), ARROWS[event.key]];
    if (!state || !way) return;
    event.preventDefault();
    const { plot, source } = state;
    const cells = event.shiftKey ? 10 : 1;
    moveSource(plot.inside(source.map((at, axis) => at + cells * way[axis] * plot.model.spacing[axis])));
  });
  SOURCE_FIELDS.forEach((id, axis) => {
    input(id).addEventListener('change', () => {
      const [state, typed] = [current(), input(id).valueAsNumber];
      if (state)
        moveSource(state.plot.inside(Number.isFinite(typed) ? state.source.with(axis, typed) : state.source));
    });
  });
}

// Plays a wave field's frames in a loop.
import type { Movie } from '../jobs.js';
import { element, input, setText } from './dom.js';
import { PRESSURES, paint, paintBar } from './images.js';
import type { Units } from './units.js';

const FRAME_MS = 1000 / 24;

export class Player {
  private readonly slider = input('frame');
  private showing?: { readonly movie: Movie; readonly units: Units };
  private isPlaying = !matchMedia('(prefers-reduced-motion: reduce)').matches;
  private timer?: number;

  constructor() {
    paintBar(element('pressure-bar'), PRESSURES);
    element('play').addEventListener('click', () => this.setPlaying(!this.isPlaying));
    this.slider.addEventListener('input', () => this.setPlaying(false));
    this.stop();
  }

  start(movie: Movie, units: Units): void {
    this.showing = { movie, units };
    this.slider.max = String(movie.times.length - 1);
    this.slider.valueAsNumber = this.isPlaying ? 0 : movie.times.length >> 1;
    this.setPlaying(this.isPlaying);
  }

  stop(): void {
    this.showing = undefined;
    this.setPlaying(this.isPlaying);
  }

  private setPlaying(isPlaying: boolean): void {
    this.isPlaying = isPlaying;
    setText('play', isPlaying ? 'Pause' : 'Play');
    element('wave').hidden = element('player').hidden = !this.showing;
    clearInterval(this.timer);
    this.show();
    if (!isPlaying || !this.showing) return;
    this.timer = window.setInterval(() => {
      this.slider.valueAsNumber = (this.slider.valueAsNumber + 1) % (Number(this.slider.max) + 1);
      this.show();
    }, FRAME_MS);
  }

  private show(): void {
    if (!this.showing) return;
    const { frames, times } = this.showing.movie;
    const frame = this.slider.valueAsNumber;
    paint(element('wave'), { ...frames, values: frames.values[frame] }, PRESSURES, (value) => value + 127.5);
    setText('clock', this.showing.units.time(times[frame]));
  }
}

// Sums an image over wavefronts, and spreads values back along them. ../sweeper.ts is the only caller.
export { setImage } from './image';
export { blendRows, setBand, sweepRing } from './ring';

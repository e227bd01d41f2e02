// A beam is a record of numbers, which the kernel reads too. With y = position − x, its field is
//   amplitude × exp(gain + i (phase + k·y + yᵀMy/2)).
// Vectors and matrices have three axes, of which a grid uses the last. On the others, M is i.

export const POSITION = 0;
export const WAVENUMBER = 3;
/** Re M and Im M, by rows. */
export const CURVATURE = 6;
export const SHARPNESS = 15;
/** Its real and its imaginary parts. A pressure has two: that for the start of a leg, and that for its end. */
export const AMPLITUDE = 24;
export const AMPLITUDE_IM = 27;
export const GAIN = 30;
export const PHASE = 31;
/** The beam ends where it has fallen by this many nepers. */
export const DEPTH = 32;
export const ENERGY = 33;
/** 0 for sound and for P waves, and 1 for S waves. */
export const MODE = 34;
export const TIME = 35;
/** The variance beyond which it is split. */
export const WIDEST = 36;
/** Of a steady beam: the direction of its ray. */
export const TANGENT = 37;
export const RECORD = 40;

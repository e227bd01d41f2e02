export { type DepthMarchingGradient, type DepthMarchingOptions, depthMarchingGradient } from './gradient.js';

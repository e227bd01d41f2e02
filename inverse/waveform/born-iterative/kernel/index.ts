export { gather, spread } from './stencil';
export { backProject, project } from './tables';

// What the kernel of all-arrival tomography shares with the Liouville method.

export * from '../../marching/kernel/lanes';
export * from './weno';

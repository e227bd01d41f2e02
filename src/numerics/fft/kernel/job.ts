import { Plan } from './elements';

/** The transforms along one axis, as ../stages.ts writes them. Pitches are in bytes. */
@unmanaged
export class Job {
  scale!: f64;
  plan!: Plan;
  re!: usize;
  im!: usize;
  /** From one row to the next, or from one element of a column to the next. */
  pitch!: usize;
  rowCount!: u32;
  /** The real array of a real transform. */
  values!: usize;
  valuePitch!: usize;
}

// A worker thread's share of a waveform inversion's shots.
import { awaitedOutcomeOf, type Outcome, sharedWithWorker } from '../../src/node/index.js';
import { type Echo, Shooter, type ShootingPlan, type Shot } from '../waveform/time-domain/shooter.js';

const shooter = new Shooter(sharedWithWorker<ShootingPlan>());

export default function runTask(shot: Shot | null): Promise<Outcome<Echo | null>> {
  return awaitedOutcomeOf<Echo | null>(shot ? shooter.fire(shot) : Promise.resolve(null));
}

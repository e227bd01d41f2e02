// A worker thread's share of a point source's beams.
import { type IsotropicMedium, type MediumData, mediumFromData } from '../../src/index.js';
import { type Outcome, outcomeOf, sharedWithWorker } from '../../src/node/index.js';
import { BeamFan, type FanPlan, type Sheaf, type SheafSum } from '../steady/fan.js';

const { medium, plan } = sharedWithWorker<{ medium: MediumData<IsotropicMedium>; plan: FanPlan }>();
const fan = new BeamFan(mediumFromData(medium), plan);

export default function runTask(sheaf: Sheaf | null): Outcome<SheafSum | null> {
  return outcomeOf(() => sheaf && fan.sum(sheaf));
}

import { readAdoptions } from './adopt/record';
import type { Publisher } from './publisher';
import { survey } from './survey';
import { withTagObjects } from './tags/objects';
import type { MirrorReport, PushRequest } from './types';

/** Gate, split and preflight. It writes the split commits and the mirrors' tags as objects, and nothing else. */
export async function planPush(publisher: Publisher, request: PushRequest): Promise<MirrorReport> {
  const { adoptions } = await readAdoptions(publisher.monorepo);
  const mayOverwrite = (): boolean => request.forceWithLease ?? false;
  const plan = await survey(publisher, request, { access: 'write', adoptions, mayOverwrite });
  return plan.faults.length > 0 ? plan : { ...plan, mirrors: await withTagObjects(publisher, plan.mirrors) };
}

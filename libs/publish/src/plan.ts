import { TreeReader } from '@kerf/git';
import { ADOPTION_RECORD, readAdoptions } from './adopt/record';
import type { Publisher } from './publisher';
import { survey } from './survey';
import { withTagObjects } from './tags/objects';
import type { MirrorReport, PushRequest } from './types';

async function warnIfUncommitted({ monorepo, repository, progress }: Publisher): Promise<void> {
  const head = await repository.resolveCommit('HEAD');
  if (head && (await new TreeReader(repository).entryAt(head, monorepo.rootPrefix + ADOPTION_RECORD))) return;
  const message = `${ADOPTION_RECORD} is not committed, so other clones cannot continue the mirrors.`;
  progress({ type: 'warning', message, hint: 'Commit it.' });
}

/** Gate, split and preflight. It writes the split commits and the mirrors' tags as objects, and nothing else. */
export async function planPush(publisher: Publisher, request: PushRequest): Promise<MirrorReport> {
  const { adoptions } = await readAdoptions(publisher.monorepo);
  if (adoptions.size > 0) await warnIfUncommitted(publisher);
  const mayOverwrite = (): boolean => request.forceWithLease ?? false;
  const plan = await survey(publisher, request, { access: 'write', adoptions, mayOverwrite });
  return plan.faults.length > 0 ? plan : { ...plan, mirrors: await withTagObjects(publisher, plan.mirrors) };
}

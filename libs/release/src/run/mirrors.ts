import { type MirrorReport, openPublisher, planPush, type Publisher, resolveRefs, type SourceRef } from '@kerf/publish';
import { TAGS } from '../history/tags';
import type { RecordedRelease } from '../types';
import type { Session } from './session';

type Refs = Pick<RecordedRelease, 'branch' | 'tags' | 'commit' | 'tip'>;

export function publisherOf({ monorepo, progress, timeoutSeconds }: Session): Promise<Publisher> {
  return openPublisher(monorepo, { progress, timeoutSeconds });
}

/** Compares the mirrors with a release whose tags need not exist. */
export async function surveyMirrors(session: Session, { branch, tags, commit, tip }: Refs): Promise<MirrorReport> {
  const refs: SourceRef[] = [
    { kind: 'branch', name: branch, commit: tip },
    ...tags.map((name): SourceRef => ({ kind: 'tag', name, commit })),
  ];
  return planPush(await publisherOf(session), { refs });
}

/** Takes the tags as `kerf push` does, so that both give the mirrors the same objects. */
export async function planMirrorPush(publisher: Publisher, { branch, tags, tip }: Refs): Promise<MirrorReport> {
  const tagRefs = await resolveRefs(publisher.monorepo, { names: tags.map((tag) => TAGS + tag) });
  return planPush(publisher, { refs: [{ kind: 'branch', name: branch, commit: tip }, ...tagRefs] });
}

/** The refs of a report that are in one of `states`, each as `package ref`. */
export function refsIn({ mirrors }: MirrorReport, states: readonly string[], namespace: string = ''): string[] {
  return mirrors.flatMap((mirror) =>
    mirror.refs
      .filter(({ ref, state }) => states.includes(state) && ref.startsWith(namespace))
      .map(({ ref }) => `${mirror.package} ${ref}`),
  );
}

import { KerfError } from '@kerf/diagnostics';
import { type MirrorReport, openPublisher, planPush, type Publisher, resolveRefs, type SourceRef } from '@kerf/publish';
import { TAGS } from '../history/tags';
import type { RecordedRelease } from '../types';
import type { Session } from './session';

type Refs = Pick<RecordedRelease, 'branch' | 'tags' | 'commit' | 'tip'>;

/** The checks of one run follow each other closely, and share a mirror's answer for this long. */
const LISTING_LIFETIME_MS = 10_000;

export function publisherOf({ monorepo, progress, timeoutSeconds }: Session): Promise<Publisher> {
  return openPublisher(monorepo, { progress, timeoutSeconds });
}

/** For planning only. A push asks again before it retries, and when it reads back. */
function withRecentListings(publisher: Publisher, { listings }: Session): Publisher {
  const connect: Publisher['connect'] = (mirror) => {
    const connection = publisher.connect(mirror);
    const listRefs: typeof connection.listRefs = async (access) => {
      if (access !== 'write') return connection.listRefs(access);
      const recent = listings.get(mirror.remote);
      if (recent && Date.now() - recent.time < LISTING_LIFETIME_MS) return recent.refs;
      const refs = await connection.listRefs(access);
      listings.set(mirror.remote, { refs, time: Date.now() });
      return refs;
    };
    return { ...connection, listRefs };
  };
  return { ...publisher, connect };
}

/** For a push it is a fault to have no mirror. A release then still has the monorepo to tag. */
async function planFor(session: Session, publisher: Publisher, refs: readonly SourceRef[]): Promise<MirrorReport> {
  try {
    return await planPush(withRecentListings(publisher, session), { refs });
  } catch (error) {
    if (error instanceof KerfError && error.code === 'no-mirrors')
      return { refs: [], mirrors: [], requires: {}, faults: [] };
    throw error;
  }
}

/** Compares the mirrors with a release whose tags need not exist. */
export async function surveyMirrors(session: Session, { branch, tags, commit, tip }: Refs): Promise<MirrorReport> {
  const refs: SourceRef[] = [
    { kind: 'branch', name: branch, commit: tip },
    ...tags.map((name): SourceRef => ({ kind: 'tag', name, commit })),
  ];
  return planFor(session, await publisherOf(session), refs);
}

/** Takes the tags as `kerf push` does, so that both give the mirrors the same objects. */
export async function planMirrorPush(
  session: Session,
  publisher: Publisher,
  { branch, tags, tip }: Refs,
): Promise<MirrorReport> {
  const tagRefs = await resolveRefs(publisher.monorepo, { names: tags.map((tag) => TAGS + tag) });
  return planFor(session, publisher, [{ kind: 'branch', name: branch, commit: tip }, ...tagRefs]);
}

/** The refs of a report that are in one of `states`, each as `package ref`. */
export function refsIn({ mirrors }: MirrorReport, states: readonly string[], namespace: string = ''): string[] {
  return mirrors.flatMap((mirror) =>
    mirror.refs
      .filter(({ ref, state }) => states.includes(state) && ref.startsWith(namespace))
      .map(({ ref }) => `${mirror.package} ${ref}`),
  );
}

import { formatPack, hashObject, type NewObject, type Repository } from '@kerf/git';
import type { Publisher } from '../publisher';
import { shortNameOf } from '../refs/local';
import type { Mirror, MirrorRef } from '../types';
import { signTags } from './signing';

const MOST_LOOSE_TAGS = 20;
/** A signature of the monorepo's tag would not hold for the mirror's. */
const SIGNATURE =
  /(?<=\n)-----BEGIN (PGP SIGNATURE|PGP MESSAGE|SSH SIGNATURE|SIGNED MESSAGE)-----\n(?![^]*\n-----BEGIN )[^]*$/;

/** An annotated tag for a mirror. The text is bytes, one character each, so that any encoding passes unchanged. */
export interface TagDraft {
  commit: string;
  name: string;
  /** Undefined in tags from the earliest versions of git. */
  tagger?: string;
  message: string;
}

async function draftOf(repository: Repository, { ref, commit, source }: MirrorRef): Promise<TagDraft | undefined> {
  const [annotation] = source.annotation ? await repository.requireObjects([source.annotation]) : [];
  if (!annotation) return undefined;
  const [headers = '', ...paragraphs] = annotation.content.toString('latin1').replace(SIGNATURE, '').split('\n\n');
  const tagger = /^tagger ([^\n]*)/m.exec(headers)?.[1];
  return { commit, name: shortNameOf(ref), tagger, message: paragraphs.join('\n\n') };
}

/** Nothing in it depends on the clock or on who pushes, so its id is the same on every run. */
function unsignedTag({ commit, name, tagger, message }: TagDraft): NewObject {
  const head = Buffer.from(`object ${commit}\ntype commit\ntag ${name}\n`);
  const rest = Buffer.from(`${tagger ? `tagger ${tagger}\n` : ''}\n${message}`, 'latin1');
  return { type: 'tag', content: Buffer.concat([head, rest]) };
}

/** The id that the tag has on the mirror if kerf has put it there unsigned. Undefined for a lightweight one. */
export async function unsignedTagId(repository: Repository, ref: MirrorRef): Promise<string | undefined> {
  const draft = await draftOf(repository, ref);
  return draft && hashObject(repository.objectFormat, unsignedTag(draft));
}

/** Filling in old releases makes a tag for each package and version, which may be far too many for a file each. */
async function writeTags(repository: Repository, tags: readonly NewObject[]): Promise<string[]> {
  if (tags.length <= MOST_LOOSE_TAGS) return repository.writeObjects(tags);
  await repository.addPack(formatPack(repository.objectFormat, tags));
  return tags.map((tag) => hashObject(repository.objectFormat, tag));
}

/** Writes the annotated tags that the mirrors lack, without refs. Two mirrors of one package get the same tag. */
export async function withTagObjects(
  { monorepo, repository }: Publisher,
  mirrors: readonly Mirror[],
): Promise<Mirror[]> {
  const keyOf = ({ ref, commit }: MirrorRef): string => `${ref} ${commit}`;
  const drafts = new Map<string, TagDraft>();
  const missing = mirrors.flatMap(({ refs }) => refs.filter(({ state }) => state === 'missing'));
  await Promise.all(
    missing.map(async (ref) => {
      const draft = await draftOf(repository, ref);
      if (draft) drafts.set(keyOf(ref), draft);
    }),
  );
  const ids = monorepo.config.release['sign-mirror-tags']
    ? await signTags(repository, [...drafts.values()])
    : await writeTags(repository, [...drafts.values()].map(unsignedTag));
  const written = new Map([...drafts.keys()].map((key, index) => [key, ids[index]]));
  return mirrors.map((mirror) => ({
    ...mirror,
    refs: mirror.refs.map((ref) => (ref.state === 'missing' ? { ...ref, tagObject: written.get(keyOf(ref)) } : ref)),
  }));
}

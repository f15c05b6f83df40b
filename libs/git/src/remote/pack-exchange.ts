import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';
import { formatPack } from '../objects/pack';
import type { Repository } from '../types';
import { fewNewCommits, newCommits, objectsToSend } from './objects-to-send';

/** Above this many bytes, git's deltas are worth the start of a process. */
const SMALL_PUSH = 256 << 10;

interface PackRequest {
  wants: readonly string[];
  /** The ids of the remote's refs. It has all that they reach. */
  haves: readonly string[];
  /** Whether deltas may build on objects that only the remote has. */
  thin: boolean;
  offsetDeltas: boolean;
}

/** How objects leave and enter the local repository. */
export interface PackExchange {
  build(request: PackRequest): Promise<Buffer>;
  store(pack: Buffer): Promise<void>;
}

async function packWithGit(repository: Repository, { wants, haves, thin, offsetDeltas }: PackRequest): Promise<Buffer> {
  const flags = [...(thin ? ['--thin'] : []), ...(offsetDeltas ? ['--delta-base-offset'] : [])];
  const input = [...wants, ...haves.map((id) => `^${id}`), ''].join('\n');
  return (await repository.git(['pack-objects', '--revs', '--stdout', '--quiet', ...flags], { input })).stdout;
}

async function buildPack(repository: Repository, request: PackRequest): Promise<Buffer> {
  const { wants } = request;
  const haves = (await repository.readObjects(request.haves)).flatMap((object) => object?.id ?? []);
  if (repository.backend !== 'system') {
    const commits = await newCommits(repository, wants, haves);
    return formatPack(repository.objectFormat, await objectsToSend(repository, wants, commits));
  }
  const few = await fewNewCommits(repository, wants, haves);
  const objects = few && (await objectsToSend(repository, wants, few));
  const isSmall = objects && objects.reduce((size, { content }) => size + content.length, 0) <= SMALL_PUSH;
  return isSmall ? formatPack(repository.objectFormat, objects) : packWithGit(repository, { ...request, haves });
}

export function packExchangeOf(repository: Repository): PackExchange {
  // Packing is work for the processor, however many mirrors are waited for at once.
  const limit = pLimit(availableParallelism() + 1);
  return { build: (request) => limit(buildPack, repository, request), store: (pack) => repository.addPack(pack) };
}

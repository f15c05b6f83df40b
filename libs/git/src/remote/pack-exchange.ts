import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';
import { formatPack } from '../objects/pack';
import type { Repository } from '../types';
import { objectsToSend } from './objects-to-send';

export interface PackRequest {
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

export function packExchangeOf(repository: Repository): PackExchange {
  // Packing is work for the processor, however many mirrors are waited for at once.
  const limit = pLimit(availableParallelism() + 1);
  const build = async (request: PackRequest): Promise<Buffer> => {
    const haves = (await repository.readObjects(request.haves)).flatMap((object) => object?.id ?? []);
    if (repository.backend === 'system') return packWithGit(repository, { ...request, haves });
    return formatPack(repository.objectFormat, await objectsToSend(repository, request.wants, haves));
  };
  return { build: (request) => limit(build, request), store: (pack) => repository.addPack(pack) };
}

// Splits the directories given as arguments at the commits of `head` or `all` refs, as `kerf push` does before it sends.
import { openRepository, requireCommit } from '@kerf/git';
import { parsePrefixes, splitHistory, type SplitSpec } from '@kerf/split';

const [which, ...paths] = process.argv.slice(2);
const repository = await openRepository({ cwd: '.' });
const refs = which === 'all' ? await repository.listRefs('refs/heads', 'refs/remotes', 'refs/tags') : [];
const commits = [await requireCommit(repository, 'HEAD'), ...refs.flatMap(({ commit }) => commit ?? [])];
const packages = paths.map((path): SplitSpec => ({ prefixes: parsePrefixes([path]), history: 'latest' }));
const result = await splitHistory(repository, { packages, commits });
const images = commits.flatMap((commit) => packages.filter((spec) => result.imageOf(spec, commit)));
console.log(`${refs.length} refs, ${images.length} split refs`);

import type { Repository } from '@kerf/git';
import { isWithin, joinPath, type Package } from '@kerf/workspace';
import { type Commit, parseCommit, RELEASABLE_MESSAGE, withoutReverted } from './conventional';
import { isOwnMessage, OWN_MESSAGE } from './trailers';

/** These hold whatever the user's config says about logs and diffs. */
const LOG_WITH_PATHS = [
  ...['-c', 'log.follow=false', '-c', 'log.showRoot=true', '-c', 'diff.relative=false'],
  ...['log', '-z', '--no-merges', '--full-history', '--no-renames', '--name-only', '--format=%x00%H%x00%B'],
];

function directoriesOf({ prefixes, was }: Package): Pick<Package['prefixes'][0], 'from' | 'exclude'>[] {
  return [...prefixes, ...was.map((from) => ({ from, exclude: prefixes[0].exclude }))];
}

function touches(target: Package, paths: readonly string[]): boolean {
  return directoriesOf(target).some(({ from, exclude }) =>
    paths.some((path) => isWithin(path, from) && !exclude.some((part) => isWithin(path, joinPath(from, part)))),
  );
}

/** Each commit is an empty field, its id, its message, and then a field for each path. */
function parseLog(output: string): { commit: Commit; paths: string[] }[] {
  const fields = output.split('\0');
  const entries: { commit: Commit; paths: string[] }[] = [];
  for (let at = 0; at + 2 < fields.length;) {
    const [id = '', message = ''] = fields.slice(at + 1, at + 3);
    const end = fields.indexOf('', at + 3);
    const paths = fields.slice(at + 3, end).map((path, index) => (index === 0 ? path.replace(/^\n/, '') : path));
    if (!isOwnMessage(message)) entries.push({ commit: parseCommit(id, message), paths });
    at = end < 0 ? fields.length : end;
  }
  return entries;
}

/**
 * Each package's commits after `since`, newest first, without those of releases.
 * Without `since` that is its whole history, of which only the commits with a level are read.
 */
export async function commitsOfPackages(
  repository: Repository,
  packages: readonly Package[],
  since: string | undefined,
): Promise<Map<string, Commit[]>> {
  const range = since === undefined ? ['-E', '-i', `--grep=${RELEASABLE_MESSAGE}`, 'HEAD'] : [`${since}..HEAD`];
  const directories = packages.flatMap(directoriesOf).map(({ from }) => from || '.');
  const { stdout } = await repository.git([...LOG_WITH_PATHS, ...range, '--', ...directories]);
  const entries = parseLog(stdout.toString());
  const commitsOf = (target: Package): Commit[] =>
    withoutReverted(entries.filter(({ paths }) => touches(target, paths)).map(({ commit }) => commit));
  return new Map(packages.map((target) => [target.name, commitsOf(target)]));
}

/** Whether anything but releases was committed after `since`, anywhere in the repository. */
export async function hasWorkSince(repository: Repository, since: string): Promise<boolean> {
  const others = ['-E', '--invert-grep', `--grep=${OWN_MESSAGE}`];
  const { stdout } = await repository.git(['rev-list', '--max-count=1', ...others, `${since}..HEAD`, '--']);
  return stdout.length > 0;
}

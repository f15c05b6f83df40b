import { count } from '@kerf/diagnostics';
import { describeFeatures, githubMatrix, gitlabPipeline, groupIntoJobs, type Matrix } from '@kerf/install';
import { pathFrom } from '@kerf/system';
import { stringify } from 'yaml';
import type { CommandContext, Outcome } from '../../command';
import { errors } from '../../errors';
import { formatTable } from '../../render/table';
import { openProjectFor } from '../lock/shared';
import { combinationData, describeDropped, selectCombinations, type SelectionFlags } from './selection';

interface Flags extends SelectionFlags {
  format?: 'table' | 'json' | 'github' | 'gitlab';
  maxJobs?: number;
  image?: string;
  include?: string;
}

function formatMatrix(matrix: Matrix): string {
  const { combinations } = matrix;
  if (combinations.length === 0) return 'There is nothing to test.';
  const rows = combinations.map(({ target, features }) => [target.name, describeFeatures(features)]);
  const packages = new Set(combinations.map(({ target }) => target.name));
  const total = `${count(combinations.length, 'combination')} of ${count(packages.size, 'package')}.`;
  return `${formatTable(['Package', 'Features'], rows)}\n\n${total}\n${describeDropped(matrix)}`;
}

export async function run(context: CommandContext, flags: Flags, command: string[]): Promise<Outcome> {
  const { format = 'table', maxJobs, image, include } = flags;
  if (format !== 'gitlab' && (command[0] ?? image ?? include) !== undefined) {
    const message = 'Only --format gitlab takes a command, --image or --include.';
    throw errors.error('usage', { message, hint: 'To name a package use -p; to run a command use `kerf each`.' });
  }
  const matrix = await selectCombinations(await openProjectFor(context), flags);
  if (format === 'github') {
    const data = githubMatrix(matrix.combinations, maxJobs);
    return { data, text: JSON.stringify(data) };
  }
  if (format === 'gitlab') {
    const jobs = groupIntoJobs(matrix.combinations, maxJobs);
    const config = context.configFile && pathFrom(context.cwd, context.configFile);
    const data = gitlabPipeline(jobs, { command: command.length > 0 ? command : ['phpunit'], config, image, include });
    // GitLab reads YAML 1.1, where `on` and `no` need quotes.
    return { data, text: stringify(data, { lineWidth: 0, version: '1.1', blockQuote: false }) };
  }
  const data = {
    combinations: matrix.combinations.map(combinationData),
    dropped: matrix.dropped.map((one) => ({ ...combinationData(one), sameAs: one.sameAs })),
  };
  return { data, text: () => (format === 'json' ? JSON.stringify(data, null, 2) : formatMatrix(matrix)) };
}

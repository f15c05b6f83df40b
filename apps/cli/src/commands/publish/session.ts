import { openPublisher, type Publisher } from '@kerf/publish';
import { openMonorepo } from '@kerf/workspace';
import type { CommandContext } from '../../command';
import { withTaskList } from '../../render/task-list';

export interface MirrorOptions {
  package: string[];
  jobs?: number;
  timeout?: number;
}

export interface RefOptions {
  ref: string[];
  all?: boolean;
  shard?: string;
}

/** Opens the monorepo that the command line names, and shows the progress of `work` on it. */
export async function withPublisher<Result>(
  context: CommandContext,
  { jobs, timeout }: MirrorOptions,
  work: (publisher: Publisher) => Promise<Result>,
): Promise<Result> {
  const monorepo = await openMonorepo(context);
  return withTaskList(async (progress) =>
    work(await openPublisher(monorepo, { progress, jobs, timeoutSeconds: timeout })),
  );
}

import { redact, type TaskStatus } from '@kerf/diagnostics';
import type * as Listr2 from 'listr2';
import { paint } from './terminal';

const MOST_STEPS_SHOWN = 6;
/** Room for listr2's indentation and its symbol. */
const MARGIN = 6;

export interface Task {
  title: string;
  detail?: string;
  /** Its steps that are running or have failed; finished ones would push the list off the screen. */
  steps: Map<string, { title: string; detail?: string }>;
  ended: Promise<TaskStatus>;
  end(status: TaskStatus): void;
  redraw?: () => void;
}

export function createTask(title: string): Task {
  let end: Task['end'] = () => undefined;
  const ended = new Promise<TaskStatus>((resolve) => (end = resolve));
  return { title, steps: new Map(), ended, end };
}

/** One masked line that never wraps, since a wrapped line would be left behind by the next redraw. */
function lineOf({ title, detail }: Pick<Task, 'title' | 'detail'>): string {
  const characters = [...redact(detail ? `${title}: ${detail}` : title).replace(/\s+/g, ' ')];
  const width = Math.max((process.stderr.columns || 80) - MARGIN, 10);
  return characters.length > width ? `${characters.slice(0, width - 1).join('')}…` : characters.join('');
}

function stepsOf({ steps }: Task): string {
  const lines = [...steps.values()].slice(0, MOST_STEPS_SHOWN).map(lineOf);
  return [...lines, ...(steps.size > lines.length ? [`and ${steps.size - lines.length} more`] : [])].join('\n');
}

/** Listr's renderer, which on Ctrl-C replaces the spinner with a last line and gives the cursor back. */
function rendererFor({ DefaultRenderer }: typeof Listr2, { title }: Task): typeof Listr2.DefaultRenderer {
  return class extends DefaultRenderer {
    private isInterrupted = false;

    private readonly onExit = (): void => {
      this.isInterrupted = true;
      this.end();
    };

    override async render(): Promise<void> {
      await super.render();
      process.once('exit', this.onExit);
    }

    override create(options?: Parameters<Listr2.DefaultRenderer['create']>[0]): string {
      if (!this.isInterrupted) return super.create(options);
      return `${paint('red', '✖', process.stderr)} ${lineOf({ title, detail: 'interrupted' })}`;
    }

    override end(): void {
      process.off('exit', this.onExit);
      super.end();
    }
  };
}

/** Listr wants its tasks before it starts and ours arrive as they begin, so each gets a list of its own. */
export async function showTask(listr: typeof Listr2, task: Task): Promise<void> {
  const { Listr, ListrLogger, ProcessOutput } = listr;
  const processOutput = new ProcessOutput(process.stderr, process.stderr);
  const follow: Listr2.ListrTask<unknown, typeof Listr2.DefaultRenderer>['task'] = async (_, shown) => {
    task.redraw = () => {
      shown.title = lineOf(task);
      if (task.steps.size > 0 || shown.output) shown.output = stepsOf(task) || ' ';
    };
    task.redraw();
    const status = await task.ended;
    if (status === 'skipped') shown.skip(lineOf(task));
    if (status === 'failed') throw new Error(lineOf(task));
  };
  await new Listr([{ title: lineOf(task), task: follow }], {
    renderer: rendererFor(listr, task),
    forceTTY: true,
    exitOnError: false,
    registerSignalListeners: false,
    rendererOptions: { logger: new ListrLogger({ useIcons: true, processOutput }) },
  }).run();
}

import { type ProgressEvent, type ProgressSink, redact, type TaskStatus } from '@kerf/diagnostics';
import type * as Listr2 from 'listr2';
import { plainProgress } from './plain-progress';

const MOST_STEPS_SHOWN = 6;
/** Room for listr2's indentation and its symbol. */
const MARGIN = 6;

interface Task {
  title: string;
  detail?: string;
  /** Its steps that are running or have failed; finished ones would push the list off the screen. */
  steps: Map<string, { title: string; detail?: string }>;
  ended: Promise<TaskStatus>;
  end(status: TaskStatus): void;
  redraw?: () => void;
}

function createTask(title: string): Task {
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

/** Listr wants its tasks before it starts and ours arrive as they begin, so each gets a list of its own. */
async function show({ Listr, ListrLogger, ProcessOutput }: typeof Listr2, task: Task): Promise<void> {
  const processOutput = new ProcessOutput(process.stderr, process.stderr);
  const restoreCursor = (): void => processOutput.release();
  const follow: Listr2.ListrTask['task'] = async (_, shown) => {
    task.redraw = () => {
      shown.title = lineOf(task);
      if (task.steps.size > 0 || shown.output) shown.output = stepsOf(task) || ' ';
    };
    task.redraw();
    const status = await task.ended;
    if (status === 'skipped') shown.skip(lineOf(task));
    if (status === 'failed') throw new Error(lineOf(task));
  };
  process.once('exit', restoreCursor);
  await new Listr([{ title: lineOf(task), task: follow }], {
    forceTTY: true,
    exitOnError: false,
    registerSignalListeners: false,
    rendererOptions: { logger: new ListrLogger({ useIcons: true, processOutput }) },
  }).run();
  process.off('exit', restoreCursor);
}

class TaskList {
  private readonly tasks = new Map<string, Task>();
  /** For a step at any depth, the top-level task under which it is shown. */
  private readonly owners = new Map<string, Task>();
  private readonly printPlain = plainProgress();
  private drawn: Promise<void> = Promise.resolve();

  constructor(private readonly listr: typeof Listr2) {}

  handle(event: ProgressEvent): void {
    if (event.type === 'note' || event.type === 'warning') this.enqueue(() => this.printPlain(event));
    else if (event.type === 'task-start') this.start(event.id, event.title, event.parent);
    else this.update(event.id, event.detail, event.type === 'task-end' ? event.status : undefined);
  }

  close(): Promise<void> {
    for (const task of this.tasks.values()) task.end('failed');
    return this.drawn;
  }

  private enqueue(draw: () => void | Promise<void>): void {
    this.drawn = this.drawn.then(draw);
  }

  private start(id: string, title: string, parent: string = ''): void {
    const owner = this.tasks.get(parent) ?? this.owners.get(parent);
    if (owner) {
      this.owners.set(id, owner);
      owner.steps.set(id, { title });
      owner.redraw?.();
      return;
    }
    const task = createTask(title);
    this.tasks.set(id, task);
    this.enqueue(() => show(this.listr, task));
  }

  private update(id: string, detail: string | undefined, status: TaskStatus | undefined): void {
    const task = this.tasks.get(id);
    const owner = task ?? this.owners.get(id);
    const line = task ?? owner?.steps.get(id);
    if (!owner || !line) return;
    line.detail = status === 'failed' && !task ? (detail ?? 'failed') : detail;
    if (status && status !== 'failed') owner.steps.delete(id);
    owner.redraw?.();
    if (!status) return;
    task?.end(status);
    this.tasks.delete(id);
    this.owners.delete(id);
  }
}

/** A log needs no line for each of hundreds of steps that went well. */
function plainTasks(): ProgressSink {
  const print = plainProgress();
  const steps = new Set<string>();
  return (event) => {
    if (event.type === 'task-start' && event.parent) steps.add(event.id);
    if (event.type !== 'task-end' || event.status === 'failed' || !steps.has(event.id)) print(event);
  };
}

/**
 * Shows the progress of `work` on stderr: as a live list in a terminal, else as plain lines. Notes and warnings
 * appear once the task that is on the screen has ended. Ask the user nothing until this returns.
 */
export async function withTaskList<Result>(work: (progress: ProgressSink) => Promise<Result>): Promise<Result> {
  if (!process.stderr.isTTY || process.env['TERM'] === 'dumb' || process.env['CI']) return work(plainTasks());
  const list = new TaskList(await import('listr2'));
  try {
    return await work((event) => list.handle(event));
  } finally {
    await list.close();
  }
}

import { setTimeout } from 'node:timers/promises';
import { count, runTask } from '@kerf/diagnostics';
import {
  applyLock,
  type LockOperation,
  type LockPlan,
  openProject,
  type Project,
  type ResolveOptions,
} from '@kerf/lock';
import type { CommandContext, Outcome } from '../../command';
import { paint, type Style } from '../../render/terminal';

export interface ResolveFlags {
  preferStable?: boolean;
  ignorePlatformReqs?: boolean;
  ignorePlatformReq: string[];
  offline?: boolean;
  blocking: boolean;
  dryRun?: boolean;
}

/** A resolution that ends sooner shows no spinner, and does not pay for loading one. */
const SPINNER_DELAY_MS = 1000;

const MARKS: Readonly<Record<LockOperation['kind'], [Style, string]>> = {
  add: ['green', '+'],
  remove: ['red', '-'],
  upgrade: ['cyan', '~'],
  downgrade: ['yellow', '~'],
};

export async function openProjectFor(context: CommandContext): Promise<Project> {
  const project = await openProject(context);
  const warnings = project.kind === 'workspace' ? project.workspace.warnings : project.warnings;
  for (const warning of warnings) context.progress({ type: 'warning', ...warning });
  return project;
}

export function resolveOptionsOf({ progress }: CommandContext, flags: ResolveFlags): ResolveOptions {
  const { preferStable, offline, blocking } = flags;
  return {
    preferStable,
    offline,
    blocking,
    progress,
    ignorePlatform: flags.ignorePlatformReqs ?? flags.ignorePlatformReq,
  };
}

/** In a terminal, shows that a slow resolution is still at work. */
export async function whileResolving(planning: Promise<LockPlan>): Promise<LockPlan> {
  if (!process.stderr.isTTY) return planning;
  const early = await Promise.race([planning, setTimeout(SPINNER_DELAY_MS, undefined, { ref: false })]);
  if (early) return early;
  const { withTaskList } = await import('../../render/task-list');
  return withTaskList((progress) => runTask(progress, { id: 'resolve', title: 'Resolving' }, () => planning));
}

function formatOperation({ kind, name, from, to }: LockOperation): string {
  const versions = [from, to].filter(Boolean).join(' -> ');
  return `${paint(...MARKS[kind])} ${name} ${versions}${kind === 'downgrade' ? ' (downgrade)' : ''}`;
}

function formatPlan({ file, changes, operations, size }: LockPlan, dryRun: boolean, keepsLock: boolean): string {
  const packages = count(size, 'outside package');
  const verb = dryRun ? 'Would write' : 'Wrote';
  const unchanged = keepsLock ? `${file} is up to date` : 'Resolved without a lock';
  const own = changes.some(({ path }) => path === file) ? `${verb} ${file}` : unchanged;
  const shipped = changes.filter(({ path }) => path !== file).map(({ path }) => `${verb} ${path}.`);
  return [...operations.map(formatOperation), `${own}: ${packages}.`, ...shipped].join('\n');
}

/** Writes the plan unless this is a dry run, and reports it. */
export async function carryOut(
  context: CommandContext,
  project: Project,
  plan: LockPlan,
  { dryRun = false }: ResolveFlags,
): Promise<Outcome & { text: string }> {
  const { file, operations, warnings } = plan;
  for (const message of warnings) context.progress({ type: 'warning', message });
  if (!dryRun) await applyLock(plan);
  const data = { lock: file, dryRun, changed: plan.changes.map(({ path }) => path), operations, warnings };
  return { data, text: formatPlan(plan, dryRun, project.kind === 'workspace' || project.keepsLock) };
}

import { openRegistry } from '@kerf/registry';
import { type Package, type Provider, type Request, solve } from '@kerf/solver';
import { type Environment, isSwitchedOn } from '@kerf/system';
import { atReference, toLockEntry } from '../composer-lock/entry';
import { mapPackages, packageOfEntry } from '../resolution';
import type { Settings } from '../settings';
import type { Resolution, ResolveOptions } from '../types';

export interface ResolveContext {
  settings: Settings;
  env: Environment;
  options: ResolveOptions;
  /** Whether paths inside the project must come out relative. */
  portable: boolean;
}

/** The part of a request that differs between the solves of one run. */
export type Task = Pick<
  Request,
  'roots' | 'members' | 'locked' | 'update' | 'minimalChanges' | 'temporaryConstraints' | 'locate'
>;

export interface Solved extends Resolution {
  warnings: readonly string[];
}

export type Resolver = (task: Task, platform: Provider['platform']) => Promise<Solved>;

function ignoredPlatform({ options: { ignorePlatform }, env }: ResolveContext): Request['ignorePlatform'] {
  if (ignorePlatform === true || isSwitchedOn(env, 'COMPOSER_IGNORE_PLATFORM_REQS')) return true;
  if (ignorePlatform && ignorePlatform.length > 0) return ignorePlatform;
  return env['COMPOSER_IGNORE_PLATFORM_REQ']?.split(',').filter(Boolean);
}

async function resolveTask(context: ResolveContext, task: Task, provider: Provider): Promise<Solved> {
  const { settings, options, env } = context;
  const preferStable = options.preferStable || settings.preferStable || isSwitchedOn(env, 'COMPOSER_PREFER_STABLE');
  const preferLowest = options.preferLowest || isSwitchedOn(env, 'COMPOSER_PREFER_LOWEST');
  const { minimumStability } = settings;
  const request = { ...task, minimumStability, preferStable, preferLowest, ignorePlatform: ignoredPlatform(context) };
  const { forks, aliases, lackingPlatform, references, warnings } = await solve(request, provider);
  // A partial update leaves what it keeps untouched. `lock` must follow a `#commit` that was just written.
  const untouched = new Set(task.update?.kind === 'named' ? task.locked : []);
  const toLocked = (chosen: Package): Package => {
    const entry = toLockEntry(chosen.manifest.json);
    const reference = untouched.has(chosen) ? undefined : references.get(chosen.name);
    const inlineAliases = aliases.filter((alias) => alias.package === chosen.name).map(({ alias }) => alias);
    return packageOfEntry(reference === undefined ? entry : atReference(entry, reference), inlineAliases);
  };
  return { ...mapPackages({ forks, aliases, lackingPlatform, preferStable, preferLowest }, toLocked), warnings };
}

/** Runs `work` with a resolver whose solves share one registry. */
export async function withResolver<Result>(
  context: ResolveContext,
  work: (resolve: Resolver) => Promise<Result>,
): Promise<Result> {
  const { settings, env, options, portable } = context;
  const { root: directory, repositories, config, locateRepository: locate } = settings;
  const { offline, blocking, progress } = options;
  const registry = openRegistry({
    directory,
    repositories,
    config,
    locate,
    env,
    offline,
    blocking,
    portable,
    progress,
  });
  try {
    return await work((task, platform) =>
      resolveTask(context, task, {
        offer: (name, lookup) => registry.findPackage(name, lookup),
        hidden: (name, lookup) => registry.findHidden(name, lookup),
        platform,
      }),
    );
  } finally {
    await registry.close();
  }
}

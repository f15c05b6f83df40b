import { type InstallChoice, type LockedProject, projectInstall } from '@kerf/lock';
import { type JsonObject, valueAt } from '@kerf/manifest';
import { readDownloadSettings } from '@kerf/registry';
import type { Environment } from '@kerf/system';
import { type Layout, vendorAndBin } from './composer/directories';
import { featurePatch } from './composer/feature-patch';
import { entriesOf } from './composer/lock-entries';
import { type StandIns, standInsFor } from './composer/stand-ins';

/** How Composer installs. Each is its flag of the same name. */
export interface ComposerOptions {
  optimizeAutoloader?: boolean;
  classmapAuthoritative?: boolean;
  apcuAutoloader?: boolean;
  preferSource?: boolean;
  preferDist?: boolean;
  /** Default: true. */
  autoloader?: boolean;
  /** Default: true. */
  scripts?: boolean;
  /** Default: true. */
  plugins?: boolean;
  /** `true` for all platform requirements, else their names. */
  ignorePlatform?: boolean | readonly string[];
  /** Take the packages from Composer's cache. */
  offline?: boolean;
}

/** What an install leaves in the vendor directory. */
export interface InstallSummary {
  name: string;
  /** Absolute. */
  directory: string;
  dev: boolean;
  /** The own features that are on. */
  features: readonly string[];
  /** Own features that stay off, because one that is declared earlier excludes them. */
  skippedFeatures: readonly string[];
  packages: readonly { name: string; version: string; features: readonly string[] }[];
}

export interface InstallPlan {
  summary: InstallSummary;
  layout: Layout;
  vendorDirectory: string;
  binDirectory: string;
  standIns: StandIns;
  featurePatch: string;
  args: readonly string[];
  /** Holds credentials. */
  env: Environment;
}

function argumentsFor(dev: boolean, options: ComposerOptions): string[] {
  const { ignorePlatform = [] } = options;
  const switches = {
    '--no-dev': !dev,
    '--optimize-autoloader': options.optimizeAutoloader,
    '--classmap-authoritative': options.classmapAuthoritative,
    '--apcu-autoloader': options.apcuAutoloader,
    '--prefer-source': options.preferSource,
    '--prefer-dist': options.preferDist,
    '--no-autoloader': options.autoloader === false,
    '--no-plugins': options.plugins === false,
    '--ignore-platform-reqs': ignorePlatform === true,
  };
  const ignored = typeof ignorePlatform === 'boolean' ? [] : ignorePlatform;
  return [
    ...['install', '--no-interaction', '--no-progress'],
    ...Object.entries(switches).flatMap(([flag, isOn]) => (isOn ? [flag] : [])),
    ...ignored.map((name) => `--ignore-platform-req=${name}`),
  ];
}

/** Works out one install from the lock. It needs neither PHP nor the network, and writes nothing. */
export function planInstall(
  locked: LockedProject,
  choice: InstallChoice,
  options: ComposerOptions,
  env: Environment,
): InstallPlan {
  const projection = projectInstall(locked, choice);
  const { name, directory, features, skippedFeatures, enabledFeatures, repositories, config } = projection;
  const downloads = readDownloadSettings({ directory: projection.root, repositories, config, env });
  const { scripts = true, autoloader = true } = options;
  const optimized = Boolean(options.optimizeAutoloader || options.classmapAuthoritative);
  const isMember = choice.member !== undefined;
  const standIns = standInsFor(projection, downloads, { isMember, scripts, autoloader, optimized });
  const layout = {
    root: projection.root,
    directory,
    manifestFile: projection.manifestFile.file,
    config: valueAt(standIns.manifest, ['config']) as JsonObject,
    userConfig: downloads.userConfig,
    env,
  };
  const { vendor, bin } = vendorAndBin(layout);
  const packages = entriesOf(standIns.lock).map((entry) => ({
    name: String(entry['name']),
    version: String(entry['version']),
    features: enabledFeatures.get(String(entry['name']).toLowerCase()) ?? [],
  }));
  return {
    summary: { name, directory, dev: choice.dev, features, skippedFeatures, packages },
    layout,
    vendorDirectory: vendor.path,
    binDirectory: bin.path,
    standIns,
    featurePatch: featurePatch(vendor.path, enabledFeatures),
    args: argumentsFor(choice.dev, options),
    env: {
      ...env,
      ...(Object.keys(downloads.auth).length > 0 && { COMPOSER_AUTH: JSON.stringify(downloads.auth) }),
      ...(options.offline && { COMPOSER_DISABLE_NETWORK: '1' }),
    },
  };
}

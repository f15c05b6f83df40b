import { messageOf } from '@kerf/diagnostics';
import { cosmiconfig, type Loader, type PublicExplorer } from 'cosmiconfig';
import { errors } from '../errors';
import type { ConfigFile } from '../types';
import { CODE_EXTENSIONS, CONFIG_NAMES } from './parse';

type Load = (file: string) => Promise<ConfigFile | undefined>;

function createExplorer(load: Load): PublicExplorer {
  // cosmiconfig's own loaders know neither UTF-16 nor the lines of keys.
  const loader: Loader = async (file) => (await load(file)) ?? null;
  const extensions = ['.yaml', '.yml', '.json', ...CODE_EXTENSIONS, 'noExt'];
  try {
    return cosmiconfig('kerf', {
      searchPlaces: [...CONFIG_NAMES],
      searchStrategy: 'none',
      ignoreEmptySearchPlaces: false,
      cache: false,
      loaders: Object.fromEntries(extensions.map((extension) => [extension, loader])),
    });
  } catch (error) {
    throw errors.error('config-syntax', {
      message: `The search for a config reads its settings from package.json and .config/, and failed: ${messageOf(error).split('\n', 2).join(' ')}`,
      hint: 'Correct that file, or name the config with --config.',
    });
  }
}

/** The config in one directory. */
export async function searchIn(directory: string, load: Load): Promise<ConfigFile | undefined> {
  const found = await createExplorer(load).search(directory);
  // cosmiconfig calls no loader for an empty file, which is a fault to report and not the lack of a config.
  if (found?.isEmpty) return load(found.filepath);
  return (found?.config as ConfigFile | null | undefined) ?? undefined;
}

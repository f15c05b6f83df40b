import { decodeText, type JsonPath, locateJson, parseJsonText, valueAt } from '@kerf/manifest';
import type { ConfigFile } from '../types';
import { validateConfig } from './validate';
import { parseYaml } from './yaml';

export const MANIFEST_NAME = 'composer.json';
export const LOCK_NAME = 'kerf.lock';
export const CODE_EXTENSIONS = ['.js', '.mjs', '.cjs', '.ts'] as const;

/** In the order searched. composer.json counts only if it has `extra.kerf`. */
export const CONFIG_NAMES: readonly string[] = [
  ...['.yaml', '.yml', '.json', ...CODE_EXTENSIONS].map((extension) => `kerf.config${extension}`),
  '.kerfrc',
  MANIFEST_NAME,
];

export function isCodeConfig(path: string): boolean {
  return CODE_EXTENSIONS.some((extension) => path.endsWith(extension));
}

export function configFileOf(path: string, value: unknown, locate: ConfigFile['locate']): ConfigFile {
  return { path, config: validateConfig(value, locate), locate };
}

/** Reads a config that is data. Undefined for a composer.json that holds none. */
export function parseConfigFile(bytes: Buffer, path: string): ConfigFile | undefined {
  const source = decodeText(bytes, path);
  const isManifest = /(^|[\\/])composer\.json$/.test(path);
  if (isManifest && !source.text.includes('"kerf"')) return undefined;
  if (!path.endsWith('.json')) {
    const { value, locate } = parseYaml(source);
    return configFileOf(path, value, locate);
  }
  const base: JsonPath = isManifest ? ['extra', 'kerf'] : [];
  const value = valueAt(parseJsonText(source).value, base);
  return value === undefined ? undefined : configFileOf(path, value, (key) => locateJson(source, [...base, ...key]));
}

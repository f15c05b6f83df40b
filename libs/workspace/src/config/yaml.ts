import type { SourceLocation } from '@kerf/diagnostics';
import type { JsonPath, TextFile } from '@kerf/manifest';
import { readPlainYaml } from './yaml-plain';
import { readYamlDocument, refuseDeepNesting } from './yaml-document';

export interface YamlFile {
  value: unknown;
  locate(path: JsonPath): SourceLocation;
}

/** Reads YAML in which every scalar is text, a boolean or null. */
export function parseYaml(source: TextFile): YamlFile {
  refuseDeepNesting(source);
  const value = readPlainYaml(source.text);
  if (!value) return readYamlDocument(source);
  let document: YamlFile | undefined;
  return { value, locate: (path) => (document ??= readYamlDocument(source, { positionsOnly: true })).locate(path) };
}

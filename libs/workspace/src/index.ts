export { applyChanges, applySync } from './apply';
export { findConstraintClashes } from './check/constraints';
export { checkGenerated, faultsOfPlan, staleChanges } from './check/generated';
export { recallResult, rememberResult } from './check/remembered';
export { packagesAtCommit, packagesAtRef, workspaceAtCommit, type WorkspaceAtCommit } from './commits';
export { configJsonSchema } from './config/json-schema';
export { CONFIG_NAMES, isCodeConfig, LOCK_NAME, MANIFEST_NAME, parseConfigFile } from './config/parse';
export {
  type Config,
  type ConfigInput,
  configSchema,
  type HistoryMode,
  type PackageRule,
  ROOT_SECTIONS,
} from './config/schema';
export { DEFAULT_MATRIX_LIMIT } from './config/matrix-section';
export { parseYaml, type YamlFile } from './config/yaml';
export { discoverWorkspace, repeatedKeyWarnings } from './discovery/discover';
export { expandGlob } from './discovery/glob';
export { featureMarkOf } from './discovery/package';
export { type BumpPlan, planBump } from './edit/bump';
export { type ConfigEdit, planConfigEdits } from './edit/config-edits';
export { type LinkRewrite, planLinkEdits, type WrittenLink } from './edit/link-edits';
export { findMonorepo, type OpenOptions } from './locate';
export { findWorkspace, openMonorepo, openWorkspace, repositoryOf, withChanges } from './open';
export { isWithin, joinPath } from './paths';
export { isSelectedBranch, isSelectedTag, packageTagName, parseReleaseTag, type ReleaseTag } from './refs';
export { expandVariables, isLocalRemote, resolveRemote } from './remotes';
export { findPackage, memberAt } from './select';
export { parseShard, type Shard, takeShard } from './shard';
export { checkoutSource } from './sources/checkout';
export { joinChanges } from './sources/overlay';
export { StagedIndex } from './sources/staged-index';
export { workTreeSource } from './sources/work-tree';
export { listPackages, type PackageSummary } from './summary';
export { planSync, type SyncOptions, type SyncPlan } from './sync/plan';
export { RECORD_NAME } from './sync/record';
export { fillTemplate, placeholdersOf } from './template';
export type * from './types';
export { memberVersions, rangeOf } from './versions';
export { phpString } from './sync/feature-class-source';

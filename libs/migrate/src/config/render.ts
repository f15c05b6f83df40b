import { type JsonInput, type JsonObject, type Spelling, toJsonValue } from '@kerf/manifest';
import type { Config, HistoryMode, PackageRule } from '@kerf/workspace';
import { Document, isMap, isScalar, visit } from 'yaml';
import type { ByMember, DraftFeature } from '../survey/features';
import type { Versioning } from '../survey/versioning';
import type { Rules } from './rules';

/** Everything that `init` has decided, ready to be written. */
export interface ConfigDraft {
  importedFrom: string[];
  rules: Rules;
  remotesGuessed: boolean;
  branches?: string[];
  tags?: string[];
  history?: HistoryMode;
  lock: boolean;
  version?: string;
  versioning: Versioning;
  skipUnchanged?: Config['release']['skip-unchanged'];
  /** `reason` follows "because". */
  spelling?: { name: Spelling; reason: string };
  deriveSuggest: boolean;
  root?: { merge: boolean | string[]; add?: JsonObject; remove?: Record<string, string[]> };
  features: ByMember<JsonInput>;
  requests: ByMember<readonly string[]>;
  drafts: ByMember<DraftFeature>;
}

const STYLE = { singleQuote: true, lineWidth: 0, blockQuote: false, doubleQuotedAsJSON: true } as const;

/** Lists of words stand on one line, as does everything if `inline` is set. */
function yaml(value: unknown, inline: boolean = false): string[] {
  const document = new Document(value, { aliasDuplicateObjects: false });
  visit(document, { Seq: (_, list) => void (list.flow = list.items.every(isScalar)) });
  if (inline && isMap(document.contents)) document.contents.flow = true;
  const text = document.toString({ ...STYLE, flowCollectionPadding: inline });
  return text.trimEnd().split('\n');
}

function indented(lines: readonly string[], prefix: string = '  '): string[] {
  return lines.map((line) => prefix + line);
}

/** Nothing if every value is undefined. */
function section(comment: string, values: Record<string, unknown>): string[] {
  const isEmpty = Object.values(values).every((value) => value === undefined);
  return isEmpty ? [] : [...indented(comment.split('\n'), '# '), ...yaml(values)];
}

function ruleLines({ path, remote, ...rest }: PackageRule): string[] {
  const [first = '', ...others] = yaml({ path, remote: remote?.length === 1 ? remote[0] : remote, ...rest });
  return indented([`- ${first}`, ...indented(others)]);
}

function packagesSection({ rules, remotesGuessed }: ConfigDraft): string[] {
  const hasRemotes = rules.packages.some(({ remote }) => remote?.length);
  const [first, ...others] = rules.packages.map(ruleLines);
  return [
    '# A glob takes each directory that has a composer.json; an entry for one directory overrides it.',
    ...(remotesGuessed ? ['# The remotes are a guess from the names and links of the packages: check them.'] : []),
    ...(rules.packages.some(({ isolate }) => isolate)
      ? ['# `isolate`: it cannot be installed together with all the others.']
      : []),
    'packages:',
    ...(first ?? []),
    ...(hasRemotes ? [] : ['    # remote: git@example.org:{vendor}/{name}.git']),
    ...others.flat(),
    ...(rules.ignore.length > 0 ? yaml({ ignore: rules.ignore }) : []),
  ];
}

function releaseSection({ versioning: { style, tag, reason }, skipUnchanged }: ConfigDraft): string[] {
  const release = {
    versioning: style,
    [style === 'lockstep' ? 'tag' : 'package-tag']: tag,
    'skip-unchanged': skipUnchanged,
  };
  return section(`${style === 'lockstep' ? 'One version for all' : 'A version for each'}, because ${reason}.`, {
    release,
  });
}

/** Drafts stand where they belong, so that removing a `# ` is all it takes. */
function featuresSection({ features, drafts }: ConfigDraft): string[] {
  const members = [...new Set([...features.keys(), ...drafts.keys()])];
  const memberLines = (member: string): string[] => {
    const lifted = features.get(member);
    const draftLines = [...(drafts.get(member) ?? [])].map(
      ([name, draft]) => `#     ${yaml(name)}: ${yaml(draft, true)}`,
    );
    if (!lifted) return [`#   ${member}:`, ...draftLines];
    const blocks = new Map([...lifted].map(([name, feature]) => [name, toJsonValue(feature)]));
    return [...indented(yaml({ [member]: blocks })), ...draftLines];
  };
  if (members.length === 0) return [];
  return [
    ...(features.size > 0 ? ['# From the manifests. Change them here from now on, and run `kerf sync`.'] : []),
    ...(drafts.size > 0
      ? ['# Drafts from `suggest`. To declare one, uncomment it and its package, and run `kerf sync`.']
      : []),
    'features:',
    ...members.flatMap(memberLines),
  ];
}

export function renderConfig(draft: ConfigDraft): string {
  const { importedFrom, branches, tags, history, spelling, requests } = draft;
  const sections = [
    importedFrom.length > 0 ? [`# Imported from ${importedFrom.join(', ').replace(/\p{Cc}/gu, '?')}.`] : [],
    packagesSection(draft),
    section('What `kerf push --all` publishes.', { branches, tags }),
    section('The way of splitting that the mirrors were made with.', { history }),
    section('Split and push only, until `kerf lock` has resolved all packages together. Remove this then.', {
      lock: draft.lock ? undefined : 'auto',
    }),
    section('The version that the packages require of each other on this branch. No tag has it yet.', {
      version: draft.version,
    }),
    releaseSection(draft),
    section('The sections of the root composer.json that `kerf sync` keeps, and what it adds or leaves out.', {
      root: draft.root,
    }),
    section(`Where feature blocks are written. It is ${spelling?.name} because ${spelling?.reason}.`, {
      spelling: spelling?.name,
    }),
    section('Remove this to have `suggest` follow the features.', {
      derive: draft.deriveSuggest ? undefined : { suggest: false },
    }),
    featuresSection(draft),
    section('The features that each package asks of others.', {
      'require-feature': requests.size > 0 ? requests : undefined,
    }),
  ];
  const blocks = sections.filter((lines) => lines.length > 0).map((lines) => lines.join('\n'));
  return `${blocks.join('\n\n')}\n`;
}

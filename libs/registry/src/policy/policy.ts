import { ANY_VERSION, type Constraint, matches, parseConstraint, type Version } from '@kerf/constraint';
import { isJsonObject, type JsonObject, type JsonValue, valueAt } from '@kerf/manifest';
import { asObject, asText, asTexts } from '../json-values';
import { nameMatcher } from '../name-patterns';
import { isSwitchedOn, type Settings } from '../settings/settings';

export type IsIgnored = (name: string, version: Version) => boolean;

export interface FilterList {
  name: string;
  isIgnored: IsIgnored;
  ignoredSources: ReadonlySet<string>;
  /** Whether it also names URLs of its own, which kerf does not ask. */
  hasOwnSources: boolean;
}

/** Which versions are passed over. A missing part blocks nothing. */
export interface Policy {
  advisories?: { isIgnored: IsIgnored; ignoredIds: ReadonlySet<string>; ignoredSeverities: ReadonlySet<string> };
  /** `malware`, and the user's own. */
  lists: readonly FilterList[];
  abandoned?: { isIgnored: IsIgnored };
  /** Go on with a warning when a repository cannot be asked for its reports. */
  ignoreUnreachable: boolean;
}

interface IgnoreRule {
  subject: string;
  constraint: Constraint;
}

/** Reads a list of subjects, or a map from each to a reason, a rule or several rules. Audit-only rules are left out. */
function ignoreRules(list: JsonValue | undefined): IgnoreRule[] {
  if (Array.isArray(list)) return asTexts(list).map((subject) => ({ subject, constraint: ANY_VERSION }));
  return Object.entries(asObject(list)).flatMap(([subject, value]) =>
    [value]
      .flat()
      .map(asObject)
      .filter((rule) => rule['on-block'] !== false && rule['apply'] !== 'audit')
      .map((rule) => ({ subject, constraint: parseConstraint(asText(rule['constraint']) ?? '*') })),
  );
}

function subjectsOf(list: JsonValue | undefined): Set<string> {
  return new Set(ignoreRules(list).map(({ subject }) => subject));
}

function packageRules(list: JsonValue | undefined): IsIgnored {
  const rules = ignoreRules(list).map(({ subject, constraint }) => ({ names: nameMatcher([subject]), constraint }));
  return (name, version) => rules.some(({ names, constraint }) => names(name) && matches(constraint, version));
}

function filterList(name: string, section: JsonObject | undefined): FilterList[] {
  if (!section || section['block-scope'] === 'install') return [];
  const [isIgnored, ignoredSources] = [packageRules(section['ignore']), subjectsOf(section['ignore-source'])];
  return [{ name, isIgnored, ignoredSources, hasOwnSources: section['sources'] !== undefined }];
}

/** The older `config.audit`, in the shape of `config.policy`. Its one ignore list holds both ids and names. */
function fromAuditConfig(audit: JsonObject): JsonObject {
  const ignored = [...subjectsOf(audit['ignore'])];
  return {
    advisories: {
      block: audit['block-insecure'],
      ignore: ignored.filter((subject) => subject.includes('/')),
      'ignore-id': ignored,
      'ignore-severity': audit['ignore-severity'],
    },
    abandoned: { block: audit['block-abandoned'], ignore: audit['ignore-abandoned'] },
  };
}

export function readPolicy({ config, env }: Pick<Settings, 'config' | 'env'>, blocking: boolean): Policy {
  const switchedOff = ['COMPOSER_NO_BLOCKING', 'COMPOSER_NO_SECURITY_BLOCKING'].some((name) => isSwitchedOn(env[name]));
  if (!blocking || switchedOff || config['policy'] === false || env['COMPOSER_POLICY'] === '0') {
    return { lists: [], ignoreUnreachable: true };
  }
  const policy = { ...fromAuditConfig(asObject(config['audit'])), ...asObject(config['policy']) };
  const ifBlocking = (key: string, byDefault: boolean, variable: string | undefined): JsonObject | undefined => {
    const section = policy[key];
    const configured = (isJsonObject(section) ? section['block'] : section === false ? false : undefined) ?? byDefault;
    return (variable ? isSwitchedOn(variable) : configured) ? asObject(section) : undefined;
  };
  const advisories = ifBlocking('advisories', true, env['COMPOSER_POLICY_ADVISORIES_BLOCK']);
  const listNames = new Set([
    'malware',
    ...Object.keys(policy).filter((key) => !/^(advisories$|abandoned$|ignore)/.test(key)),
  ]);
  const lists = [...listNames].flatMap((name) =>
    filterList(name, ifBlocking(name, true, name === 'malware' ? env['COMPOSER_POLICY_MALWARE_BLOCK'] : undefined)),
  );
  const abandonedSwitch = env['COMPOSER_POLICY_ABANDONED_BLOCK'] ?? env['COMPOSER_SECURITY_BLOCKING_ABANDONED'];
  const abandoned = ifBlocking('abandoned', false, abandonedSwitch);
  const unreachable = valueAt(policy, ['ignore-unreachable']) ?? true;
  return {
    advisories: advisories && {
      isIgnored: packageRules(advisories['ignore']),
      ignoredIds: subjectsOf(advisories['ignore-id']),
      ignoredSeverities: subjectsOf(advisories['ignore-severity']),
    },
    lists,
    abandoned: abandoned && { isIgnored: packageRules(abandoned['ignore']) },
    ignoreUnreachable: unreachable === true || asTexts(unreachable).includes('update'),
  };
}

import { ANY_VERSION, type Constraint, matches, parseConstraint, type Version } from '@kerf/constraint';
import { isJsonObject, type JsonObject, type JsonValue, valueAt } from '@kerf/manifest';
import { asObject, asText, asTexts } from '../json-values';
import { nameMatcher } from '../name-patterns';
import { isSwitchedOn, type Settings } from '../settings/settings';

export type IsIgnored = (name: string, version: Version) => boolean;

/** Which versions are passed over. A missing part blocks nothing. */
export interface Policy {
  advisories?: { isIgnored: IsIgnored; ignoredIds: ReadonlySet<string>; ignoredSeverities: ReadonlySet<string> };
  malware?: { isIgnored: IsIgnored; ignoredSources: ReadonlySet<string> };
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
    return { ignoreUnreachable: true };
  }
  const policy = { ...fromAuditConfig(asObject(config['audit'])), ...asObject(config['policy']) };
  const ifBlocking = (key: string, byDefault: boolean, variable: string | undefined): JsonObject | undefined => {
    const section = policy[key];
    const configured = (isJsonObject(section) ? section['block'] : section === false ? false : undefined) ?? byDefault;
    return (variable ? isSwitchedOn(variable) : configured) ? asObject(section) : undefined;
  };
  const advisories = ifBlocking('advisories', true, env['COMPOSER_POLICY_ADVISORIES_BLOCK']);
  const malware = ifBlocking('malware', true, env['COMPOSER_POLICY_MALWARE_BLOCK']);
  const abandonedSwitch = env['COMPOSER_POLICY_ABANDONED_BLOCK'] ?? env['COMPOSER_SECURITY_BLOCKING_ABANDONED'];
  const abandoned = ifBlocking('abandoned', false, abandonedSwitch);
  const unreachable = valueAt(policy, ['ignore-unreachable']) ?? true;
  return {
    advisories: advisories && {
      isIgnored: packageRules(advisories['ignore']),
      ignoredIds: subjectsOf(advisories['ignore-id']),
      ignoredSeverities: subjectsOf(advisories['ignore-severity']),
    },
    malware:
      malware && malware['block-scope'] !== 'install'
        ? { isIgnored: packageRules(malware['ignore']), ignoredSources: subjectsOf(malware['ignore-source']) }
        : undefined,
    abandoned: abandoned && { isIgnored: packageRules(abandoned['ignore']) },
    ignoreUnreachable: unreachable === true || asTexts(unreachable).includes('update'),
  };
}

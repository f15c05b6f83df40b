import { type Constraint, exactly, type NamedVersion, NO_VERSION, tryParseConstraint, union } from '@kerf/constraint';
import { isJsonObject, isPlatformName, type JsonObject, type Manifest, parseManifest } from '@kerf/manifest';

/** A name with a constraint. Equal links of one `LinkTable` are one object, so they serve as keys. */
export interface Link {
  readonly name: string;
  readonly text: string;
  readonly constraint: Constraint;
  /** An unreadable constraint matches nothing. */
  readonly isReadable: boolean;
  readonly isPlatform: boolean;
}

export interface FeatureLinks {
  readonly require: readonly Link[];
  readonly provide: readonly Link[];
}

/** All that a version says about others. Versions that say the same share one object. */
export interface Links extends FeatureLinks {
  readonly conflict: readonly Link[];
  readonly replace: readonly Link[];
  /** Set only where the version declares or requests features. */
  readonly featured?: { manifest: Manifest; byFeature: ReadonlyMap<string, FeatureLinks> };
}

/** A version's own number and its aliases, which give `self.version` its meaning. */
export interface Self {
  readonly versions: readonly NamedVersion[];
  /** Composer installs each alias as a package, with its own `self.version`. For a root, one of them is enough. */
  readonly requiresEach: boolean;
}

/** Messages quote an unreadable constraint, which may be of any length. */
const LONGEST_UNREADABLE = 80;
const SELF_VERSION = 'self.version';
const SECTIONS = ['require', 'conflict', 'replace', 'provide'] as const;

/** Reads links, each distinct block once: a package's hundreds of versions have a few dozen between them. */
export class LinkTable {
  private readonly links = new Map<string, Link>();
  private readonly byContent = new Map<string, Links>();
  private last: { json: JsonObject; links: Links } | undefined;

  fromJson(json: JsonObject, self: () => Self): Links {
    if (mentionsFeatures(json)) return this.fromManifest(parseManifest(json), self());
    const { last } = this;
    if (last && SECTIONS.every((section) => json[section] === last.json[section])) return last.links;

    const content = JSON.stringify(SECTIONS.map((section) => json[section]));
    let links = this.byContent.get(content);
    if (!links) {
      links = this.read((section) => entriesOf(json[section]), self());
      if (content.includes(SELF_VERSION)) return links;
      this.byContent.set(content, links);
    }
    this.last = { json, links };
    return links;
  }

  fromManifest(manifest: Manifest, self: Self): Links {
    const links = this.read((section) => manifest[section], self);
    if (manifest.features.size === 0 && manifest.requireFeature.size === 0) return links;
    const byFeature = new Map<string, FeatureLinks>();
    for (const { name, require, provide } of manifest.features.values()) {
      byFeature.set(name, { require: this.list(require, self, self.requiresEach), provide: this.list(provide, self) });
    }
    return { ...links, featured: { manifest, byFeature } };
  }

  list(entries: Iterable<readonly [string, string]>, self: Self, oneForEachAlias: boolean = false): Link[] {
    const links: Link[] = [];
    for (const [name, text] of entries) {
      if (text !== SELF_VERSION) links.push(this.link(name, text));
      else if (oneForEachAlias) links.push(...self.versions.map((version) => this.selfLink(name, [version])));
      else links.push(this.selfLink(name, self.versions));
    }
    return links;
  }

  private read(
    entries: (section: (typeof SECTIONS)[number]) => Iterable<readonly [string, string]>,
    self: Self,
  ): Links {
    return {
      require: this.list(entries('require'), self, self.requiresEach),
      conflict: this.list(entries('conflict'), self),
      replace: this.list(entries('replace'), self),
      provide: this.list(entries('provide'), self),
    };
  }

  private selfLink(name: string, versions: readonly NamedVersion[]): Link {
    const text = versions.map((one) => one.text).join(' || ');
    return this.link(name, text, () => union(...versions.map((one) => exactly(one.version))));
  }

  private link(name: string, text: string, parse: (text: string) => Constraint | undefined = tryParseConstraint): Link {
    const key = `${name} ${text}`;
    let link = this.links.get(key);
    if (!link) {
      const parsed = parse(text);
      const isReadable = parsed !== undefined;
      const shown = isReadable || text.length <= LONGEST_UNREADABLE ? text : `${text.slice(0, LONGEST_UNREADABLE)}…`;
      link = { name, text: shown, constraint: parsed ?? NO_VERSION, isReadable, isPlatform: isPlatformName(name) };
      this.links.set(key, link);
    }
    return link;
  }
}

function entriesOf(section: JsonObject[string]): [string, string][] {
  if (!isJsonObject(section)) return [];
  const entries: [string, string][] = [];
  for (const [name, text] of Object.entries(section)) {
    if (typeof text === 'string') entries.push([name.toLowerCase(), text]);
  }
  return entries;
}

function mentionsFeatures(json: JsonObject): boolean {
  const { extra } = json;
  const topLevel = json['feature'] ?? json['features'] ?? json['require-feature'] ?? json['require-features'];
  return Boolean(topLevel ?? (isJsonObject(extra) && (extra['feature'] ?? extra['require-feature'])));
}

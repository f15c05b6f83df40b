import { withoutUpperBound } from '@kerf/constraint';
import { nameMatcher } from '@kerf/manifest';
import type { Link, LinkTable } from '../model/links';
import { Release } from '../model/release';
import type { Provider, Request } from '../types';

/** PHP, its extensions and its libraries, as far as they were asked about, less what the user ignores. */
export class Platform {
  private readonly answers = new Map<string, Release | 'assumed' | 'absent'>();
  private readonly ignores: (name: string) => boolean;
  private readonly ignoresUpperBound: (name: string) => boolean;

  constructor(
    private readonly provider: Provider,
    private readonly table: LinkTable,
    ignored: Request['ignorePlatform'],
  ) {
    const patterns = ignored === true ? ['*'] : ignored || [];
    this.ignores = nameMatcher(patterns.filter((pattern) => !pattern.endsWith('+')));
    this.ignoresUpperBound = nameMatcher(patterns.filter((one) => one.endsWith('+')).map((one) => one.slice(0, -1)));
  }

  async load(name: string): Promise<void> {
    if (this.answers.has(name)) return;
    const answer = this.ignores(name) ? 'assumed' : await this.provider.platform(name);
    const known = typeof answer === 'object' ? Release.fromJson(name, answer, 'platform', this.table) : answer;
    this.answers.set(name, known ?? 'absent');
  }

  /** Whether links to the name count for nothing. */
  isWaived({ name, isPlatform }: Link): boolean {
    return isPlatform && this.answers.get(name) === 'assumed';
  }

  releaseOf(name: string): Release | undefined {
    const answer = this.answers.get(name);
    return typeof answer === 'object' ? answer : undefined;
  }

  /** A requirement as it counts: `php+` lifts its upper bound. */
  relax(link: Link): Link {
    if (!link.isPlatform || !this.ignoresUpperBound(link.name)) return link;
    return { ...link, constraint: withoutUpperBound(link.constraint) };
  }

  /** Whether the platform itself meets a requirement on a name that is loaded. */
  meets(link: Link): boolean {
    return this.isWaived(link) || (this.releaseOf(link.name)?.meets(this.relax(link)) ?? false);
  }

  absentNames(): Set<string> {
    return new Set([...this.answers].filter(([, answer]) => answer === 'absent').map(([name]) => name));
  }
}

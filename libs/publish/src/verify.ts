import { count, type Diagnostic, listOf } from '@kerf/diagnostics';
import { errors } from './errors';
import { needsPush } from './mirrors/compare';
import type { Publisher } from './publisher';
import { shortNameOf } from './refs/local';
import { survey } from './survey';
import type { Mirror, MirrorReport, MirrorRequest } from './types';

const MIRRORS_SHOWN = 10;

function lagOf({ package: name, refs }: Mirror): string {
  const lags = refs.filter(needsPush).map(({ ref, state }) => `${shortNameOf(ref)} is ${state}`);
  return `${name}: ${listOf(lags, 4)}`;
}

function behindFaults(mirrors: readonly Mirror[]): Diagnostic[] {
  const behind = mirrors.filter(({ refs }) => refs.some(needsPush));
  if (behind.length === 0) return [];
  const more = behind.length > MIRRORS_SHOWN ? [`and ${behind.length - MIRRORS_SHOWN} more`] : [];
  const fault = errors.diagnostic('mirror-behind', {
    message: `${count(behind.length, 'mirror is', 'mirrors are')} behind the monorepo.`,
    details: [...behind.slice(0, MIRRORS_SHOWN).map(lagOf), ...more],
    hint: 'Run `kerf push` with the same refs.',
  });
  return [fault];
}

/** Are the mirrors what the monorepo and its lock say? It needs only the right to read them. */
export async function verifyMirrors(publisher: Publisher, request: MirrorRequest): Promise<MirrorReport> {
  const report = await survey(publisher, request, { access: 'read' });
  return { ...report, faults: [...report.faults, ...behindFaults(report.mirrors)] };
}

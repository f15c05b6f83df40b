import { escape, unescape } from 'node:querystring';
import { chooseFeatures, type Project } from '@kerf/lock';
import { errors } from '../errors';
import { findTargets } from '../targets';
import type { Combination } from './types';

/** A manifest that kerf did not write may have any names, and these end up in other programs' command lines. */
function encode(name: string): string {
  return escape(name).replace(/[!'()*~]|^-/g, (character) => `%${character.charCodeAt(0).toString(16)}`);
}

function decode(name: string): string {
  return unescape(name);
}

/** `acme/mailer:ses,smtp`, with nothing in it that a shell would read. */
export function combinationId({ target, features }: Combination): string {
  return `${target.name.split('/').map(encode).join('/')}:${features.map(encode).join(',')}`;
}

export function parseCombination(project: Project, id: string): Combination {
  const [, name, list] = /^([^:]+):([^:]*)$/.exec(id) ?? [];
  const [target] = name === undefined ? [] : findTargets(project, [decode(name)]);
  if (target && list !== undefined) {
    const names = list.split(',').filter(Boolean);
    return { target, features: chooseFeatures(target, names.map(decode)) };
  }
  throw errors.error('combination-invalid', {
    message: `"${id}" is not a combination.`,
    hint: 'Write it like acme/mailer:ses,smtp, or acme/mailer: for no feature.',
  });
}

export function describeFeatures(features: readonly string[]): string {
  return features.length > 0 ? features.join(', ') : 'no features';
}

export function describeCombination({ target, features }: Combination): string {
  return `${target.name}: ${describeFeatures(features)}`;
}

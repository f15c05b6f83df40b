#!/usr/bin/env node
// Starts the bundled command from V8's compiled form of it, since compiling was most of a short run.
// A Node other than the one that built it ignores that form and compiles as usual.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

/** Set by the build. Each name holds a hash of the content. `check`, which hooks wait for, has a small one of its own. */
declare const BUNDLES: { all: string; check: string };

function commandOf([first, ...rest]: readonly string[]): string | undefined {
  return first === '-C' || first === '--config' ? commandOf(rest.slice(1)) : first;
}

const isQuickCheck = commandOf(process.argv.slice(2)) === 'check' && !process.env['KERF_DEBUG'];
const file = join(__dirname, isQuickCheck ? BUNDLES.check : BUNDLES.all);
// The build escapes all that is not ASCII, and Latin-1 is the quickest to decode.
const script = new Script(readFileSync(file, 'latin1'), { filename: file, cachedData: readFileSync(`${file}.cache`) });
const start = script.runInThisContext() as (require: NodeJS.Require, bundleUrl: string) => void;
start(createRequire(file), pathToFileURL(file).href);
// A check ends before optimised code pays for itself. This comes last, since V8 refuses code compiled under other flags.
if (isQuickCheck) setFlagsFromString('--no-opt');

#!/usr/bin/env node
// Starts the bundled command from V8's compiled form of it, since compiling was most of a short run.
// A Node other than the one that built it ignores that form and compiles as usual.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';

/** Set by the build. Each name holds a hash of the content. The commands that people wait for most have small ones. */
declare const BUNDLES: Readonly<Record<string, string>> & { all: string };

function commandOf([first, ...rest]: readonly string[]): string | undefined {
  return first === '-C' || first === '--config' ? commandOf(rest.slice(1)) : first;
}

const command = commandOf(process.argv.slice(2)) ?? '';
const hasOwnBundle = Object.hasOwn(BUNDLES, command) && !process.env['KERF_DEBUG'];
const file = join(__dirname, hasOwnBundle ? BUNDLES[command]! : BUNDLES.all);
// The build escapes all that is not ASCII, and Latin-1 is the quickest to decode.
const script = new Script(readFileSync(file, 'latin1'), { filename: file, cachedData: readFileSync(`${file}.cache`) });
const start = script.runInThisContext() as (require: NodeJS.Require, bundleUrl: string) => void;
start(createRequire(file), pathToFileURL(file).href);
// A check ends before optimised code pays for itself. This comes last, since V8 refuses code compiled under other flags.
if (hasOwnBundle && command === 'check') {
  // Loaded here, so that no other command waits for it.
  process.getBuiltinModule('node:v8').setFlagsFromString('--no-opt');
}

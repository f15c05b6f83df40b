#!/usr/bin/env node
// Starts the bundled command from V8's compiled form of it, since compiling was most of a short run.
// A Node other than the one that built it ignores that form and compiles as usual.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';

/** Set by the build. The name holds a hash of the content. */
declare const BUNDLE_NAME: string;

const file = join(__dirname, BUNDLE_NAME);
// The build escapes all that is not ASCII, and Latin-1 is the quickest to decode.
const script = new Script(readFileSync(file, 'latin1'), { filename: file, cachedData: readFileSync(`${file}.cache`) });
const start = script.runInThisContext() as (require: NodeJS.Require, bundleUrl: string) => void;
start(createRequire(file), pathToFileURL(file).href);

#!/usr/bin/env node
// Starts the bundled command from V8's compiled form of it, since compiling was most of a short run.
// A Node other than the one that built it ignores that form and compiles as usual.
const { readFileSync } = process.getBuiltinModule('node:fs');
const { createRequire } = process.getBuiltinModule('node:module');
const { Script } = process.getBuiltinModule('node:vm');

/** Set by the build. The name holds a hash of the content. */
declare const BUNDLE_NAME: string;

const url = new URL(BUNDLE_NAME, import.meta.url);
// The build escapes all that is not ASCII, and Latin-1 is the quickest to decode.
const source = readFileSync(url, 'latin1');
const script = new Script(source, { filename: url.href, cachedData: readFileSync(new URL(`${url.href}.cache`)) });
const start = script.runInThisContext() as (require: NodeJS.Require, bundleUrl: string) => void;
start(createRequire(url), url.href);

export {};

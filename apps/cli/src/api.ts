// The package's library API. Everything exported here is a promise to users.
export { ExitCode, KerfError } from '@kerf/diagnostics';
export type { Diagnostic, ProgressEvent, ProgressSink, SourceLocation } from '@kerf/diagnostics';

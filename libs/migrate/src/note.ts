import type { SourceLocation } from '@kerf/diagnostics';

/** Something that was left out or not understood. It stops nothing. */
export interface Note {
  message: string;
  hint?: string;
  location?: SourceLocation;
}

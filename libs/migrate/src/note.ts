import type { WorkspaceWarning } from '@kerf/workspace';

/** Something that was left out or not understood. It stops nothing. */
export type Note = WorkspaceWarning;

import type { Environment } from '@kerf/system';
import { writeLooseObjects } from './objects/loose';
import type { Layout, NewObject, ObjectFormat } from './types';

/** What both back ends share. */
export abstract class BaseRepository implements Layout {
  readonly workTree?: string;
  readonly prefix: string;
  readonly gitDir: string;
  readonly commonDir: string;
  readonly objectsDir: string;
  readonly objectFormat: ObjectFormat;
  readonly isShallow: boolean;
  readonly cwd: string;

  constructor(
    layout: Layout,
    readonly env: Environment,
  ) {
    this.workTree = layout.workTree;
    this.prefix = layout.prefix;
    this.gitDir = layout.gitDir;
    this.commonDir = layout.commonDir;
    this.objectsDir = layout.objectsDir;
    this.objectFormat = layout.objectFormat;
    this.isShallow = layout.isShallow;
    this.cwd = layout.workTree ?? layout.gitDir;
  }

  writeObjects(objects: readonly NewObject[]): Promise<string[]> {
    return writeLooseObjects(this, objects);
  }
}

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from '../project-root';
import { referencePages } from './reference';

for (const [path, text] of Object.entries(await referencePages())) writeFileSync(join(projectRoot, path), text);

import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { generateDtsBundle } from 'dts-bundle-generator';
import { projectRoot } from '../project-root';
import { distDirectory } from './bundle';

/** One declaration file for the library API, since the `@kerf/*` paths mean nothing outside this repository. */
export async function writeDeclarations(): Promise<void> {
  const entry = {
    filePath: join(projectRoot, 'apps', 'cli', 'src', 'api.ts'),
    libraries: { importedLibraries: ['zod'], allowedTypesLibraries: ['node'] },
    output: { noBanner: true, exportReferencedTypes: false },
  };
  const [declarations = ''] = generateDtsBundle([entry], {
    preferredConfigPath: join(projectRoot, 'tsconfig.base.json'),
  });
  await writeFile(join(distDirectory, 'index.d.ts'), declarations);
}

import * as z from 'zod/mini';
import { featureName, packageName, withDefault } from './fields';

export const matrixSection = z.strictObject({
  skip: withDefault(
    'For each package, exact combinations of features to leave out.',
    z.record(packageName, z.array(z.array(featureName))),
    {},
  ),
});

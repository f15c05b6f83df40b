import * as z from 'zod/mini';
import { configSchema } from './schema';

/** The config as it is written, as a JSON Schema for editors. */
export function configJsonSchema(): z.core.JSONSchema.JSONSchema {
  return { title: 'kerf config', ...z.toJSONSchema(configSchema, { io: 'input', target: 'draft-7' }) };
}

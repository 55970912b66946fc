/** Whether a parsed TOML value is a table. A TOML date is an object too, and is not one. */
export function isTable(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

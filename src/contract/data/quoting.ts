import { type SchemaOptions, stringify, type ToStringOptions } from "yaml";

/** A YAML string in the quotes of the text that it replaces, or in the quotes that it needs. */
export function quotedLike(
  written: string,
  text: string,
  mustQuote: boolean,
  style: SchemaOptions & ToStringOptions,
): string {
  if (written[0] === "'") return `'${text.replaceAll("'", "''")}'`;
  return written[0] === '"' || mustQuote ? JSON.stringify(text) : stringify(text, style).trimEnd();
}

/** Plain text ends at these inside `{}` and `[]`. */
export const breaksFlow = (text: string): boolean => /[,[\]{}]/.test(text);

import { hash } from "node:crypto";

/** A short, stable name for some text. */
export function shortHash(text: string): string {
  return hash("sha256", text).slice(0, 12);
}

/** The line of each pointer, or of its nearest ancestor that exists. Pointers are lists of keys. */
export type Locate = (pointers: string[][]) => number[];

export interface Parsed {
  value: unknown;
  format: "json" | "yaml";
  /** Every `$ref` that does not start with `#`. */
  externalRefs: Set<string>;
  /** Every other one. */
  localRefs: Set<string>;
  locate(): Promise<Locate>;
}

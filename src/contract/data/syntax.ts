/** Where a JSON or YAML value stands in its text. */
export interface Syntax {
  kind: "map" | "list" | "scalar" | "alias";
  /** Written with brackets. */
  flow: boolean;
  start: number;
  end: number;
  entries: Entry[];
  /** The anchor it defines, or the one an alias names. */
  anchor?: string | undefined;
  /** It may be or hold an anchor or alias. */
  linked: boolean;
}

/** A key with its value, or a list item with its dash. In block style it ends after its line's comment. */
export interface Entry {
  key: string;
  start: number;
  keyEnd: number;
  end: number;
  /** As for its value, which may be costly to read. */
  linked: boolean;
  value: Syntax;
}

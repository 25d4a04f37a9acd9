import type { Severity } from "../../../change.js";
import type { ChangeCode } from "../../../codes.js";
import type { Node } from "../../read/node.js";

/** What a difference does to clients, by the way the value travels. */
export interface Effect {
  request: Severity;
  response: Severity;
  /** For a parameter's own schema, where that differs from `request`. */
  parameter?: Severity;
  /** It changes which values are valid. */
  constrains?: true;
}

export const NARROWED: Effect = { request: "breaking", response: "safe", constrains: true };
export const WIDENED: Effect = { request: "safe", response: "breaking", constrains: true };
export const BOTH: Effect = { request: "breaking", response: "breaking", constrains: true };
export const UNDECIDED: Effect = { request: "risky", response: "risky", constrains: true };
export const BREAKING: Effect = { request: "breaking", response: "breaking" };
export const RISKY: Effect = { request: "risky", response: "risky" };
export const SAFE: Effect = { request: "safe", response: "safe" };
export const TEXT: Effect = { request: "text", response: "text" };

export function effectOf(narrowed: boolean, widened: boolean): Effect {
  if (narrowed) return widened ? BOTH : NARROWED;
  return widened ? WIDENED : SAFE;
}

/** A named member (property, parameter, header) that is gone. */
export function removal(wasRequired: boolean, nowRefused = false): Effect {
  return { request: nowRefused ? "breaking" : "risky", response: wasRequired ? "breaking" : "risky", constrains: true };
}

export function addition(isRequired: boolean): Effect {
  return isRequired ? NARROWED : SAFE;
}

export function renaming(wasRequired: boolean, isRequired: boolean, nowRefused = false): Effect {
  return removal(wasRequired, isRequired || nowRefused);
}

/** A difference before its direction is known. */
export interface Fact {
  code: ChangeCode;
  effect: Effect;
  message: string;
  old?: Node | undefined;
  now?: Node | undefined;
  /** With the code, what the id is made from. Defaults to the message. */
  identity?: string;
  from?: string;
  to?: string;
  confidence?: number;
  /** Overrides the operations that reach the fact. */
  operations?: string[];
}

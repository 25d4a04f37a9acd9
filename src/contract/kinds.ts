import { graphql } from "./graphql/kind.js";
import type { ContractKind } from "./kind.js";
import { openapi } from "./openapi/kind.js";
import type { KindName, Spec } from "./spec.js";

/** Files are offered to the kinds in this order. */
export const KINDS: Record<KindName, ContractKind> = { graphql, openapi };

export const kindOf = ({ kind }: Pick<Spec, "kind">): ContractKind => KINDS[kind];

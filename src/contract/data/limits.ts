import { UserError } from "../../support/errors.js";

export const MAX_DEPTH = 400;
export const MAX_VALUES = 10_000_000;

export function tooDeep(file: string): UserError {
  return new UserError(
    `${file} is nested deeper than the limit of ${MAX_DEPTH} levels, or a YAML alias contains itself.`,
    "Write recursive or deep schemas with $ref.",
  );
}

import { randomBytes } from "node:crypto";

export const TOKEN_LIFETIME_SECONDS = 3600;

const expiryByToken = new Map<string, number>();

export function issueToken(): string {
  const token = `tok_${randomBytes(16).toString("hex")}`;
  expiryByToken.set(token, Date.now() + TOKEN_LIFETIME_SECONDS * 1000);
  return token;
}

export function isValidToken(token: string): boolean {
  return (expiryByToken.get(token) ?? 0) > Date.now();
}

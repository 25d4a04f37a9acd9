import type { MiddlewareHandler } from "hono";
import { isValidToken } from "./tokens.js";

export const requireAuth: MiddlewareHandler = async (c, next) => {
  const token = /^Bearer (\S+)$/i.exec(c.req.header("Authorization") ?? "")?.[1];
  if (token === undefined || !isValidToken(token)) {
    c.header("WWW-Authenticate", "Bearer");
    return c.json({ code: "unauthorized", message: "Send a valid bearer token." }, 401);
  }
  return next();
};

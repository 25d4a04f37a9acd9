import { ownText } from "../../../support/values.js";
import type { OpenApiSpec } from "./load.js";
import { child, implied, items, type Node, textOf } from "./node.js";

const tidy = (url: string): string => url.replace(/\/+$/, "");

/** Servers by URL. The default, `/`, is the same as none. */
export function serversIn(list: Node | undefined): Map<string, Node> {
  const servers = new Map(items(list).map((node) => [tidy(ownText(node.value, "url") ?? ""), node]));
  if (servers.size === 1) servers.delete("");
  return servers;
}

/** The API's servers; in Swagger 2 they are made of `schemes`, `host` and `basePath`. */
export function serversOf({ root, dialect }: OpenApiSpec): Map<string, Node> {
  if (dialect !== "2") return serversIn(child(root, "servers"));
  const [host, base] = [textOf(child(root, "host")), textOf(child(root, "basePath")) ?? ""];
  const schemes = items(child(root, "schemes")).map(({ value }) => `${value}:`);
  const urls = host ? (schemes.length > 0 ? schemes : [""]).map((scheme) => `${scheme}//${host}${base}`) : [base];
  return new Map(urls.filter(tidy).map((url) => [tidy(url), implied(root, host ? "host" : "basePath", { url })]));
}

import { cached, ownText, unique } from "../../../support/values.js";
import type { OpenApiSpec } from "./load.js";
import { child, implied, items, members, type Node, textOf } from "./node.js";
import { fieldOf, type Operation } from "./operations.js";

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

export function ownServersOf({ node, item }: Operation): Node | undefined {
  return fieldOf(node, "servers") ?? item.fields.get("servers");
}

/** Those that an operation is called at. With none, that is the root of wherever the spec is served. */
export function serversFor(operation: Operation): Map<string, Node> {
  const own = ownServersOf(operation);
  const servers = items(own).length > 0 ? serversIn(own) : serversOf(operation.spec);
  return servers.size > 0 ? servers : new Map([["", own ?? implied(operation.spec.root, "servers", [])]]);
}

const MAX_SPELLINGS = 64;

/** The URLs that a server stands for: first with its variables' defaults, then with their other values or their names. */
export function spellingsOf(url: string, server: Node): string[] {
  let urls = [url];
  for (const [name, variable] of members(child(server, "variables"))) {
    const given = [child(variable, "default") ?? [], items(child(variable, "enum"))].flat();
    const values = unique([...given.map(({ value }) => String(value)), `{${name}}`]);
    urls = urls.flatMap((one) => values.map((value) => one.split(`{${name}}`).join(value))).slice(0, MAX_SPELLINGS);
  }
  return unique(urls.map(tidy));
}

const baseOf = (url: string): string => tidy(`/${url.replace(/^[^/]*\/\/[^/]*|^\.(?=\/|$)/, "").replace(/^\/+/, "")}`);

const bases = new WeakMap<object, string[]>();

/** The paths of an operation's servers, such as `/v1`, the usual one first. */
export function basesOf(operation: Operation): string[] {
  return cached(bases, ownServersOf(operation) ? operation : operation.spec, () =>
    unique([...serversFor(operation)].flatMap(([url, server]) => spellingsOf(url, server).map(baseOf))),
  );
}

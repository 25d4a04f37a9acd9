// The small API that the tests change, and a project around it.

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const json = (schema) => ({ content: { "application/json": { schema } } });

export function shopSpec(change = (_) => {}) {
  const spec = {
    openapi: "3.1.0",
    info: { title: "Shop", version: "1" },
    servers: [{ url: "https://api.shop.test" }],
    paths: {
      "/orders": {
        get: {
          operationId: "listOrders",
          parameters: [
            {
              name: "limit",
              in: "query",
              description: "How many orders to return.",
              schema: { type: "integer", maximum: 100 },
            },
            { name: "state", in: "query", schema: ref("State") },
          ],
          responses: { 200: { description: "Orders", ...json({ type: "array", items: ref("Order") }) } },
        },
        post: {
          operationId: "createOrder",
          requestBody: json(ref("NewOrder")),
          responses: { 201: { description: "Created", ...json(ref("Order")) } },
        },
      },
      "/orders/{id}/receipt": {
        get: {
          operationId: "getReceipt",
          parameters: [{ name: "id", in: "path", required: true, schema: { type: "string" } }],
          responses: { 200: { description: "Receipt", ...json(ref("Receipt")) } },
        },
      },
    },
    components: {
      schemas: {
        State: { type: "string", enum: ["open", "paid", "canceled"] },
        NewOrder: {
          type: "object",
          required: ["item"],
          properties: {
            item: { type: "string" },
            quantity: { type: "integer" },
            note: { type: "string", description: "Shown to the packer." },
          },
        },
        Order: {
          type: "object",
          required: ["id"],
          properties: {
            id: { type: "string" },
            item: { type: "string" },
            quantity: { type: "integer" },
            note: { type: "string", description: "Shown to the packer." },
            state: ref("State"),
            placed_at: { type: "string" },
          },
        },
        Receipt: {
          type: "object",
          properties: { total: { type: "number" }, note: { type: "string", description: "Printed at the foot." } },
        },
      },
    },
  };
  change(spec);
  return spec;
}

export const renameIn = (object, from, to) => {
  const entries = Object.entries(object);
  for (const [key] of entries) delete object[key];
  for (const [key, value] of entries) object[key === from ? to : key] = value;
};

/** Has an exact fix. */
export const renameNote = (spec) => {
  for (const name of ["NewOrder", "Order"]) renameIn(spec.components.schemas[name].properties, "note", "packing_note");
};

/** In place of `renameNote`, as if the field were renamed once more. */
export const renameAgain = (spec) => {
  for (const name of ["NewOrder", "Order"]) renameIn(spec.components.schemas[name].properties, "note", "packer_note");
};

/** These three need words. */
export const requireCurrency = (spec) => {
  spec.components.schemas.NewOrder.properties.currency = { type: "string", example: "EUR" };
  spec.components.schemas.NewOrder.required.push("currency");
};
export const removeReceipt = (spec) => {
  delete spec.paths["/orders/{id}/receipt"];
};
export const requireKey = (spec) => {
  spec.components.securitySchemes = { key: { type: "apiKey", in: "header", name: "X-Key" } };
  spec.paths["/orders"].post.security = [{ key: [] }];
};

/** No page mentions it. */
export const addPath = (path) => (spec) => {
  spec.paths[path] = { get: { responses: { 200: { description: "Fine" } } } };
};

export const ORDERS_PAGE = `# Orders

Please note that orders are final.

## Place an order

\`\`\`bash
curl -X POST https://api.shop.test/orders -d '{"item": "tea", "note": "no bag"}'
\`\`\`

The \`note\` is optional.
`;

export const RECEIPTS_PAGE = `# Receipts

Every order is paid at once.

Call \`GET /orders/{id}/receipt\` for a receipt.
`;

export const EXPORT_SCRIPT = `import { copyFileSync, mkdirSync } from "node:fs";
mkdirSync("build", { recursive: true });
copyFileSync("src/api.json", "build/openapi.json");
`;

// Starting Node for the export would take longer than the rest of most commands.
const EXPORT = "mkdir -p build && cp src/api.json build/openapi.json";

export const shopConfig = (more = {}) => ({
  version: 1,
  openapi: { export: EXPORT, generated: "build/openapi.json", published: "docs/openapi.json" },
  docsite: "docs",
  ...more,
});

export function shopFiles(config = {}, files = {}) {
  return {
    ".gitignore": "build/\nnode_modules/\n.env\n",
    "docdrift.yaml": shopConfig(config),
    "export.mjs": EXPORT_SCRIPT,
    "src/api.json": shopSpec(),
    "docs/openapi.json": shopSpec(),
    "docs/orders.md": ORDERS_PAGE,
    "docs/receipts.md": RECEIPTS_PAGE,
    ...files,
  };
}

/** The files of a commit that changes the code. */
export const apiWith = (...changes) => ({ "src/api.json": shopSpec((spec) => changes.map((change) => change(spec))) });

/** The files of a commit that changes the code and publishes the spec with it. */
export const publishedWith = (...changes) => ({
  ...apiWith(...changes),
  "docs/openapi.json": apiWith(...changes)["src/api.json"],
});

export const SERVER = {
  "package.json": { scripts: { docs: "x" }, dependencies: { express: "5" } },
  "src/auth.js": "export const auth = () => {};\n",
  "src/server.js": `import express from "express";\nimport { auth } from "./auth.js";\nconst app = express();\napp.get("/health", () => {});\napp.post("/orders", auth, () => {});\napp.get("/orders/:orderId/receipt", () => {});\n`,
};

export const FAILING = `node -e "console.log('broken link on line 7'); process.exit(3)"`;

// A project with only a committed spec, whose guide lists the fields of a request.
import { shopFiles, shopSpec } from "./shop.js";

export const FIELDS_PAGE = `# Fields

Send these to \`POST /orders\`:

| Field | Type | Description |
|---|---|---|
| \`item\` | string | What to send. |
| \`quantity\` | integer | How many. |
| \`note\` | string | Shown to the packer. |
`;

export const GIFT_ROW = "| `gift` | boolean | Wraps the order. |\n";

/** With a description, code can write its row. */
export const addField = (name, description) => (spec) => {
  spec.components.schemas.NewOrder.properties[name] = { type: "boolean", ...(description && { description }) };
};
export const addGift = addField("gift", "Wraps the order.");

/** The files of a commit that changes the committed spec. */
export const specWith = (...changes) => ({
  "docs/openapi.json": shopSpec((spec) => changes.map((change) => change(spec))),
});

export const specFirst = (config = {}, files = {}) =>
  shopFiles({ openapi: { published: "docs/openapi.json" }, ...config }, { "docs/fields.md": FIELDS_PAGE, ...files });

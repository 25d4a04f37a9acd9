import { expect, test } from "vitest";
import { auditOf, fence } from "../../support/audit.js";
import { staleIn } from "../../support/pages.js";
import { shopSpec } from "../../support/shop.js";

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const variant = (kind, more) => ({
  type: "object",
  properties: { kind: { const: kind }, payer_name: { type: "string" }, due_at: { type: "string" }, ...more },
});
const withPayments = (change = (_) => {}) =>
  shopSpec(({ components: { schemas } }) => {
    schemas.CardPayment = variant("card", { last_digits: { type: "string" }, terms: { type: "string" } });
    schemas.InvoicePayment = variant("invoice", { terms: { type: "integer" } });
    schemas.Payment = { oneOf: [ref("CardPayment"), ref("InvoicePayment")] };
    schemas.NewOrder.properties.payment = ref("Payment");
    change(schemas);
  });
const paying = (payment) => fence(`curl https://api.shop.test/orders -d '${JSON.stringify({ item: "tea", payment })}'`);
const messagesOf = async (change, page) =>
  (await staleIn(withPayments(), withPayments(change), page)).findings.map(({ message }) => message);
const dropPayer = (schemas) => {
  for (const name of ["CardPayment", "InvoicePayment"]) delete schemas[name].properties.payer_name;
};

test("a constant picks the variant that a message names", async () => {
  expect(await messagesOf(dropPayer, paying({ kind: "invoice", payer_name: "Ann" }))).toEqual([
    "InvoicePayment.payer_name is removed",
  ]);
});

test("a constant picks between schemas that an example fits equally", async () => {
  const example = fence('{"kind": "invoice", "payer_name": "Ann", "due_at": "soon"}', "json");
  expect(await messagesOf(dropPayer, example)).toEqual(["InvoicePayment.payer_name is removed"]);
});

test("a field that one variant loses is stale only in examples of that variant", async () => {
  const change = (schemas) => delete schemas.InvoicePayment.properties.due_at;
  const found = (kind) => messagesOf(change, paying({ kind, due_at: "soon" }));
  expect([await found("invoice"), await found("card")]).toEqual([["InvoicePayment.due_at is removed"], []]);
});

test("an audit holds a value against its own variant, and another variant's field is only a lead", async () => {
  const page = paying({ kind: "invoice", terms: "net", last_digits: "4242" });
  expect(await auditOf(page, { spec: withPayments() })).toEqual({
    findings: ["terms must be integer, not net"],
    leads: ["There is no field last_digits in InvoicePayment, but the spec may be silent on it"],
  });
});

test("a union that is removed is named itself", async () => {
  const old = withPayments((schemas) => delete schemas.NewOrder.properties.payment);
  const { findings } = await staleIn(old, shopSpec(), "Use the `Payment` schema.");
  expect(findings.map(({ message }) => message)).toEqual(["Schema Payment is removed"]);
});

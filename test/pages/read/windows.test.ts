import { describe, expect, test } from "vitest";
import { check } from "../../support/pages.js";
import { renameIn, renameNote, requireCurrency } from "../../support/shop.js";

const fenced = (language, code) => `# On Windows\n\n´´´${language}\n${code}\n´´´\n`;
const URL = "https://api.shop.test/orders";
const r = String.raw;

describe("requests as Windows users write them", () => {
  test.each([
    ["bat", r`curl -X POST ^${"\n"}  "${URL}" ^${"\n"}!  -d "{\"note\": \"x\", \"item\": \"tea\"}"`],
    ["", r`C:\> curl.exe ${URL} ^${"\r\n"}!  -d "{""note"": ""a b"", ""item"": """"}"`],
    ["sh", r`!curl ${URL} -d "{""item"": ""tea"", ""note"": ""x""}"`],
    ["cmd", r`!curl %BASE_URL%/orders -d "{"""item""": """%ITEM%""", """note""": """x"""}"`],
    ["cmd", r`curl ${URL} -d "{ ^${"\n"}  \"item\": \"tea\", ^${"\n"}!  \"note\": \"x\" ^${"\n"}}"`],
    [
      "",
      r`curl ^"${URL}^" ^${"\n"}  -H ^"Accept: */*^" ^${"\n"}!  --data-raw ^"^{^\^"item^\^":^\^"tea^\^",^\^"note^\^":^\^"x^\^"^}^"`,
    ],
    ["cmd", `curl ${URL} ^\n  -d item=tea ^\n!  -d "note=x"`],
    ["powershell", `curl.exe -X POST ´\n  "$env:BASE/orders" ´\n!  -d '{"item": "tea", "note": "x"}'`],
    ["", `curl.exe ${URL} ´\n!  -d "{´"item´": ´"$env:ITEM´", ´"note´": ´"x´"}"`],
    ["pwsh", r`!curl.exe ${URL} -d '{\"item\": \"tea\", \"note\": \"x\"}'`],
    ["pwsh", r`!curl.exe --% ${URL} -d "{\""item\"": \""tea\"", \""note\"": 1}"`],
    ["powershell", `Invoke-RestMethod -Method Post ´\n  -Uri "$($env:BASE)/orders" ´\n!  -Body '{"note": "x"}'`],
    [
      "powershell",
      `$body = @{\n  item = "tea"\n!  note = "x"\n} | ConvertTo-Json\nirm ${URL} -Method POST -Body $body`,
    ],
    [
      "powershell",
      `$body = @"\n!{ "note": "$x" }\n"@\n$r = Invoke-WebRequest -UseBasicParsing ${URL} -Method Post -Body $body`,
    ],
    [
      "ps1",
      `iwr -Uri ${URL} -Method "POST" -Headers @{\n  "Accept"="*/*"\n} ´\n!  -Body (@{ item = 'tea'; "note" = 'x' } | ConvertTo-Json -Depth 3)`,
    ],
    [
      "ps1",
      `$all = @{\n  Uri = "${URL}"\n  Method = 'Post'\n!  Body = @{ note = 'x' } | ConvertTo-Json\n}\nInvoke-RestMethod @all`,
    ],
    ["ps1", `!curl -Uri ${URL} -Method Post -Body ([System.Text.Encoding]::UTF8.GetBytes("{´"note´":´"x´"}"))`],
  ])("%s: %s", async (language, code) => {
    const fixed = await check(renameNote, fenced(language, code));
    expect(fixed).toBe(fenced(language, code.replace(/^!/gm, "").replace("note", "packing_note")));
  });

  test("a removed field goes with its quotes, and the lines stay joined", async () => {
    const removeNote = (spec) => delete spec.components.schemas.NewOrder.properties.note;
    for (const [member, rest] of [
      ['""note"": ""x"", ', '""item"": ""tea""'],
      [r`^\^"note^\^":^\^"x^\^",`, r`^\^"item^\^":^\^"tea^\^"`],
      [r`\"note\": \"x\", ^${"\n"}  `, r`\"item\": \"tea\"`],
    ]) {
      const page = (members) => fenced("bat", `curl ${URL} -d "{${members}}"`);
      expect(await check(removeNote, page(member + rest).replace("curl", "!curl"))).toBe(page(rest));
    }
  });

  test("a variable is no value, and a moved path keeps it", async () => {
    const move = (spec) => renameIn(spec.paths, "/orders/{id}/receipt", "/orders/{id}/receipts");
    for (const id of ["%ORDER_ID%", "$env:ORDER_ID", "$($order.id)"])
      expect(await check(move, fenced("", `!curl.exe "${URL}/${id}/receipt"`))).toContain(`/${id}/receipts"`);
    const lower = (spec) => Object.assign(spec.paths["/orders"].get.parameters[0].schema, { maximum: 10 });
    await check(lower, fenced("bat", `curl "${URL}?limit=%LIMIT%"\n!curl ${URL}?state=open^&limit=50`));
  });

  test("only a body that is shown lacks a newly required field", async () => {
    const call = `irm ${URL} -Method Post`;
    await check(
      requireCurrency,
      fenced(
        "powershell",
        `!${call} -Body '{"item": "tea"}'\n${call} -Body $unseen\n${call} -InFile a.json\nirm ${URL}`,
      ),
    );
  });
});

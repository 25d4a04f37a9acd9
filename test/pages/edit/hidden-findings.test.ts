import { expect, test } from "vitest";
import { asHidden, movedBy, stillIn } from "../../../src/pages/edit/hidden-findings.js";

const at = (line, column = 1) => ({ file: "a.md", line, column });

test("a finding moves up by the lines that fixes removed above it, and goes with a fix that covers it", () => {
  const cut = (start, end) => ({ range: [start, end], text: "" });
  expect(movedBy("a\nb\nc\nd\ne\n", [cut(6, 8), cut(2, 4)], [at(1), at(2), at(3), at(5)])).toEqual([
    at(1),
    at(2),
    at(3),
  ]);
});

test("a hidden finding follows its passage until that is edited", () => {
  const hidden = asHidden("one\ntwo\n\nthree\nfour\n", [at(2), at(5)]);
  expect(stillIn("new\r\n\r\none\r\ntwo\r\n\r\nthree\r\nfour", hidden)).toEqual([at(4), at(7)]);
  expect(stillIn("new\none\ntwo\n\nthree\n4\n", hidden)).toEqual([at(3)]);
});

import { isUtf8 } from "node:buffer";

export type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "legacy";

/** A file's text without its byte-order mark, and what is needed to save it the same way again. */
export interface Decoded {
  text: string;
  encoding: Encoding;
  bom: boolean;
}

// Bytes 0x80 to 0x9f of Windows-1252. The five it leaves undefined map to themselves, so that every byte of a file
// in any legacy code page survives reading and writing.
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

function utf16Order(bytes: Buffer): Encoding | undefined {
  if (bytes.length < 2 || bytes.length % 2 === 1) return undefined;
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const firstZero = bytes.subarray(0, 256).indexOf(0);
  if (firstZero < 0) return undefined;
  let zeros = 0;
  const sample = Math.min(bytes.length, 256);
  for (let i = firstZero; i < sample; i += 2) zeros += Number(bytes[i] === 0);
  if (zeros < sample / 8) return undefined;
  return firstZero % 2 === 1 ? "utf-16le" : "utf-16be";
}

function readAs(bytes: Buffer, encoding: Encoding): string {
  if (encoding === "utf-16le") return bytes.toString("utf16le");
  if (encoding === "utf-16be") return Buffer.from(bytes).swap16().toString("utf16le");
  if (encoding === "utf-8") return bytes.toString("utf8");
  return bytes.toString("latin1").replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252.charAt(char.charCodeAt(0) - 0x80));
}

export function decode(bytes: Buffer): Decoded {
  let encoding = utf16Order(bytes) ?? "utf-8";
  let text = readAs(bytes, encoding);
  if (encoding === "utf-8" && text.includes("\ufffd") && !isUtf8(bytes)) {
    encoding = "legacy";
    text = readAs(bytes, encoding);
  }
  const bom = text.charCodeAt(0) === 0xfeff;
  return { text: bom ? text.slice(1) : text, encoding, bom };
}

/** The bytes of `text` saved as `like` was, or undefined when that code page lacks one of its characters. */
export function encode(text: string, like: Pick<Decoded, "encoding" | "bom">): Buffer | undefined {
  const marked = like.bom ? `\ufeff${text}` : text;
  if (like.encoding === "utf-8") return Buffer.from(marked, "utf8");
  if (like.encoding === "utf-16le") return Buffer.from(marked, "utf16le");
  if (like.encoding === "utf-16be") return Buffer.from(marked, "utf16le").swap16();
  const narrow = marked.replace(/[\u0100-\uffff]/g, (char) => {
    const index = WINDOWS_1252.indexOf(char);
    return index < 0 ? char : String.fromCharCode(0x80 + index);
  });
  return /[\u0100-\uffff]/.test(narrow) ? undefined : Buffer.from(narrow, "latin1");
}

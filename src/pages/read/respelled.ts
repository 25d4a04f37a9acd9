import type { Span } from "./blocks.js";
import type { Json, JsonObject } from "./json.js";
import type { Pair, Url } from "./urls.js";

/** A piece of a page as it is meant, without the escapes and quotes it is written with, and the way back to the page. */
export class Respelled {
  text = "";
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];

  constructor(private readonly origin: number) {}

  /** Adds one character, which the page writes from `start` to `end`. */
  add(char: string, start: number, end = start + 1): void {
    this.text += char;
    this.starts.push(start);
    this.ends.push(end);
  }

  copy(page: string, start: number, end: number): void {
    this.text += page.slice(start, end);
    for (let at = start; at < end; at++) {
      this.starts.push(at);
      this.ends.push(at + 1);
    }
  }

  private endOnPage(end: number): number {
    return this.ends[end - 1] ?? this.origin;
  }

  /** A copy of something that was read from this text, at its place in the page. */
  onPage<T extends Span>(read: T): T {
    const end = this.endOnPage(read.end);
    return { ...read, start: read.start < read.end ? (this.starts[read.start] ?? end) : end, end };
  }

  jsonOnPage(json: Json): Json {
    if (json.kind === "scalar") return { ...this.onPage(json), inner: this.onPage(json.inner) };
    if (json.kind === "list") return { ...this.onPage(json), items: json.items.map((item) => this.jsonOnPage(item)) };
    const members = json.members.map((member) => ({
      ...this.onPage(member),
      key: this.onPage(member.key),
      value: this.jsonOnPage(member.value),
    }));
    return { ...this.onPage(json), members } satisfies JsonObject;
  }

  pairsOnPage(pairs: readonly Pair[]): Pair[] {
    return pairs.map(({ name, at, value }) => ({ name, at: this.onPage(at), value: value && this.onPage(value) }));
  }

  urlOnPage(url: Url): Url {
    return {
      ...this.onPage(url),
      segments: url.segments.map((segment) => this.onPage(segment)),
      pathEnd: this.endOnPage(url.pathEnd),
      query: this.pairsOnPage(url.query),
    };
  }
}

// A changelog's line is made of names from a spec, which must not become markup, a link or code that a build runs.

const PLAIN_WORD = /^[("']?[\p{L}\p{N}]+(?:[-'][\p{L}\p{N}]+)*[)"']?[.,;:]?$/u;
/** Liquid and Vue read their braces inside a code span too, and some tools the marks of a comment. */
const UNFIT_FOR_CODE = /[`\\]|\{[{%]|<!--|-->|\{\/\*|\*\/\}/;
const WORD = /(?:\b(?:GET|PUT|POST|PATCH|DELETE|HEAD|OPTIONS|TRACE|QUERY) (?=\/))?\S+/g;

const tidied = (text: string): string => text.replace(/[\s\p{Cc}\p{Cf}]+/gu, " ").trim();

/** A sentence as one line of Markdown, MDX or reStructuredText that shows it as it is. */
export function asLine(sentence: string, isRst: boolean): string {
  const quote = isRst ? "``" : "`";
  return tidied(sentence).replace(WORD, (word, at: number) => {
    // "1." would start a list, and "import" a statement.
    const isOpener = at === 0 && /[.)]$|^(import|export)$/.test(word);
    if (PLAIN_WORD.test(word) && !isOpener) return word;
    if (UNFIT_FOR_CODE.test(word)) return word.replace(/[!-/:-@[-`{-~]/g, "\\$&");
    const [, name, stop] = /^(.+?)([,;:]?)$/.exec(word) ?? [];
    return `${quote}${name}${quote}${stop}`;
  });
}

/** The same for a line however it has been quoted or wrapped since. */
export const gistOf = (line: string): string => tidied(line.replace(/[`\\]/g, "")).replace(/[. ]+$/, "");

const MONTHS = "January February March April May June July August September October November December".split(" ");
const MONTH = `(${MONTHS.map((name) => `${name.slice(0, 3)}(?:${name.slice(3)})?`).join("|")})`;
const DATE = new RegExp(
  `\\b(?:\\d{4}([-/])\\d\\d(\\1\\d\\d)?|(\\d\\d?(?:st|nd|rd|th)? )?${MONTH}\\.?( \\d\\d?(?:st|nd|rd|th)?)?(,?) \\d{4})\\b`,
);

export const dateIn = (text: string): string | undefined => DATE.exec(text)?.[0];

export const timeOf = (date: string): number => Date.parse(date.replace(/(?<=\d)(st|nd|rd|th)/, ""));

/** `today`, which is `YYYY-MM-DD`, written as the date in `model` is. */
export function dateLike(model: string, today: string): string {
  const [year = "", month = "", day = ""] = today.split("-");
  const [, separator, hasDay, dayBefore, modelMonth = "", dayAfter, comma] = DATE.exec(model) ?? [];
  if (separator) return [year, month, ...(hasDay ? [day] : [])].join(separator);
  const name = (MONTHS[Number(month) - 1] ?? "").slice(0, MONTHS.includes(modelMonth) ? undefined : 3);
  const ending = (day[0] !== "1" && ["st", "nd", "rd"][Number(day[1]) - 1]) || "th";
  const dayLike = (written: string): string =>
    `${/^ ?0/.test(written) ? day : Number(day)}${/[a-z]/.test(written) ? ending : ""}`;
  return `${dayBefore ? `${dayLike(dayBefore)} ` : ""}${name}${dayAfter ? ` ${dayLike(dayAfter)}` : ""}${comma} ${year}`;
}

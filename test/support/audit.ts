import { docdrift } from "./cli.js";

export const audit = async (dir, ...args) => {
  const result = await docdrift(dir, ["audit", "--format", "json", ...args]);
  return {
    ...result,
    ...result.json(),
    lines: result.json().findings.map(({ file, line, code }) => `${file}:${line} ${code}`),
  };
};

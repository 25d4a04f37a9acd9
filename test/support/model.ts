import { LLMock } from "@copilotkit/aimock";
import { onTestFinished } from "vitest";

export const MODEL_KEY = "model-key-0123456789";
export const OPENAI_AGENT = { provider: "openai", model: "any" };

export const edit = (path, find, replace) => ({ name: "edit_file", arguments: { path, find, replace } });

/** Justifies each page with the first change id in the prompt. */
export const finish =
  (pages, { confidence = 0.95, questions = [], changeId = undefined } = {}) =>
  (prompt) => ({
    name: "finish",
    arguments: {
      pages: pages.map((file) => ({
        file,
        changeId: changeId ?? /\[([\da-f]{12})\]/.exec(prompt)[1],
        confidence,
        summary: "Brought in line",
      })),
      questions,
    },
  });

export const toCall = (call, prompt) => {
  const { name, arguments: input } = typeof call === "function" ? call(prompt) : call;
  return { name, arguments: typeof input === "string" ? input : JSON.stringify(input) };
};

/** A model that makes the calls of one turn for each request of a session, and then repeats its last turn. */
export async function startModel(turns) {
  const mock = new LLMock({ port: 0, host: "127.0.0.1" });
  const requests = [];
  mock.on({ predicate: () => true }, (request) => {
    requests.push(request);
    const turn = turns[Math.min(request.messages.filter(({ role }) => role === "assistant").length, turns.length - 1)];
    return typeof turn === "string"
      ? { content: turn }
      : { toolCalls: turn.map((call) => toCall(call, request.messages[1].content)) };
  });
  await mock.start();
  onTestFinished(() => mock.stop());
  const sessions = () => requests.filter(({ messages }) => messages.length === 2).length;
  return { requests, sessions, env: { OPENAI_API_KEY: MODEL_KEY, OPENAI_BASE_URL: `${mock.url}/v1` } };
}

export const ADD_CURRENCY = edit("docs/orders.md", '"item": "tea"', '"item": "tea", "currency": "EUR"');
export const GOOD_TURNS = [[ADD_CURRENCY], [finish(["docs/orders.md"])]];

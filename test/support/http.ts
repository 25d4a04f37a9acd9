import { createServer } from "node:http";
import { onTestFinished } from "vitest";

/** A server on loopback. The handler returns [status, body, headers], or nothing to drop the connection. */
export async function serve(handler) {
  const server = createServer(async (request, response) => {
    const chunks = [];
    for await (const chunk of request) chunks.push(chunk);
    const text = Buffer.concat(chunks).toString();
    const body = /json/.test(request.headers["content-type"] ?? "") && text ? JSON.parse(text) : undefined;
    const url = new URL(request.url, `http://${request.headers.host}`);
    const reply = await handler({ method: request.method, url, headers: request.headers, text, body });
    if (!reply) return request.socket.destroy();
    const [status, content, headers = {}] = reply;
    response
      .writeHead(status, { "content-type": "application/json", ...headers })
      .end(Buffer.isBuffer(content) ? content : JSON.stringify(content));
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `http://127.0.0.1:${server.address().port}`;
}

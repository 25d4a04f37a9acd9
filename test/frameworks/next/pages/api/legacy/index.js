export default function handler(request, response) {
  response.status(request.method === "PUT" ? 200 : 405).end();
}

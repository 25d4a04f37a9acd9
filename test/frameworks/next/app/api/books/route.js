export { list as GET } from "@/lib/books.js";

export function POST() {
  return Response.json({});
}

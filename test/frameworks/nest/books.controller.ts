import { Controller, Delete, Get, Post, Version } from "@nestjs/common";

@Controller({ path: "books", version: "1" })
export class BooksController {
  @Get()
  list(): string[] {
    return [];
  }

  @Version("2")
  @Post([":id/reviews", ":id/ratings"])
  review(): string {
    return "saved";
  }
}

@Controller("users")
export class UsersController {
  @Delete(":id")
  remove(): string {
    return "removed";
  }
}

/** In no module, so never served. */
@Controller("unused")
export class UnusedController {
  @Get()
  list(): string[] {
    return [];
  }
}

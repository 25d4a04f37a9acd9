import "reflect-metadata";
import { type INestApplication, Module, VersioningType } from "@nestjs/common";
import { NestFactory, RouterModule } from "@nestjs/core";
import { BooksController, UsersController } from "./books.controller.js";

@Module({ controllers: [UsersController] })
class AdminModule {}

@Module({
  imports: [AdminModule, RouterModule.register([{ path: "admin", module: AdminModule }])],
  controllers: [BooksController],
})
class AppModule {}

export async function createApp(): Promise<INestApplication> {
  const app = await NestFactory.create(AppModule, { logger: false });
  app.setGlobalPrefix("api");
  app.enableVersioning({ type: VersioningType.URI });
  return app.init();
}

export { default as books } from "./books.js";

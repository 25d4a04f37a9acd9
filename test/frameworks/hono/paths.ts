export const PATHS = { books: "/books" } as const;

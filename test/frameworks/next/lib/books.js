export const list = () => Response.json([]);

export const DELETE = () => Response.json({});

const { Router } = require("express");

const router = Router();
const reviews = Router({ mergeParams: true });
const done = (_, response) => response.end();

router.get("/", done).post("/", done);
router.route("/:id").get(done).delete(done);
reviews.put("/:reviewId", done);
router.use("/:id/reviews", reviews);

module.exports = router;

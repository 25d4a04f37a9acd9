exports.requireKey = (_request, _response, next) => next();

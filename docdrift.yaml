# yaml-language-server: $schema=./config/docdrift.schema.json
version: 1
openapi:
  export: npm run openapi:export
  generated: demo-api/generated/openapi.json
  published: docs-site/openapi/openapi.json
graphql:
  export: npm run graphql:export
  generated: demo-api/generated/schema.graphql
  published: docs-site/graphql/schema.graphql
docsite: docs-site/docs
requireHumanReview: [docs-site/docs/guides/auth.md]
pathMappings:
  - { match: demo-api/src/auth/**, impacts: [docs-site/docs/guides/auth.md] }
regenerate: [npm run docs:gen]
policy:
  verification:
    commands: [npm run docs:build]

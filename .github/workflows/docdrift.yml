name: docdrift

on:
  push:
    branches: [main]
  # Daily too, so that drift held back by the daily cap is proposed without another push.
  schedule:
    - cron: "17 5 * * *"
  workflow_dispatch:

permissions:
  contents: write
  pull-requests: write
  issues: write

concurrency:
  group: docdrift

jobs:
  run:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
          fetch-depth: 0
      - uses: actions/setup-node@v7
        with:
          node-version: 22
      - run: npm ci --ignore-scripts && npm ci --ignore-scripts --prefix docs-site
      - uses: ./
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: docdrift
          path: .docdrift/
          include-hidden-files: true
          if-no-files-found: ignore

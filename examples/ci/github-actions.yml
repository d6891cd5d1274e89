# For .github/workflows/. No hosted CI service has run this file.
name: emergency calls
on: [push, pull_request]

jobs:
  shard:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false # the merge needs every shard
      matrix:
        shard: [1, 2, 3]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with: {go-version-file: go.mod}
      - run: make compose-test ARGS="--shard ${{ matrix.shard }}/3"
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: shard-${{ matrix.shard }}
          path: results/

  report:
    needs: shard
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with: {go-version-file: go.mod}
      - uses: actions/download-artifact@v4
        with: {pattern: "shard-*", path: shards}
      - run: make build
      - run: bin/imssim report merge shards/*/* --out merged
      - uses: actions/upload-artifact@v4
        if: always()
        with: {name: report, path: merged/}

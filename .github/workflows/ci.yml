name: CI

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 3 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0 # apidiff needs the released commits
      - uses: actions/setup-go@v7
        with:
          go-version: "1.26.x"
          check-latest: true
      - uses: actions/cache@v6
        with:
          path: ~/.cache/kprio
          key: tools-${{ runner.os }}-${{ hashFiles('.ci/run', 'internal/verify/tlc/jar.go') }}
      - run: .ci/run

  # The verdicts of TLC and Coq do not depend on the system.
  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-go@v7
        with:
          go-version: "1.26.x"
          check-latest: true
      - run: go test -timeout 30m $(go list ./... | grep -v -e /spec/tla -e /spec/coq)

  # Set the repository variable MANY_CORE_RUNNER to the label of a large runner.
  long-stressrun:
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    runs-on: ${{ vars.MANY_CORE_RUNNER || 'ubuntu-latest' }}
    timeout-minutes: 240
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-go@v7
        with:
          go-version: "1.26.x"
          check-latest: true
      - run: >
          go run ./cmd/stressrun --workload all --k 0,8,512 --duration 2s
          --check-ops 4000000 --histories 5000 --report report.html
      - if: always()
        uses: actions/upload-artifact@v7
        with:
          name: stressrun
          path: |
            report.html
            stressrun-failures/

name: test

on:
  push:
    branches: [main]
  pull_request:
  # publish.yml waits for every job here.
  workflow_call:

permissions:
  contents: read

jobs:
  jsr:
    strategy:
      fail-fast: false
      matrix:
        # The tests judge by the stty of GNU, which a later Ubuntu has replaced.
        os: [ubuntu-24.04, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    env:
      # A pty on macOS holds 1 KB, and some tests send 20 MB through one.
      TERMIOS_DEADLINE: 60000
    steps:
      - uses: actions/checkout@v4
      - uses: denoland/setup-deno@v2
        with:
          deno-version: v2.9.6
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: deno task start < /dev/null
      - run: deno task test
      - run: deno task build:jsr
      - run: deno publish --dry-run
        working-directory: dist/jsr
      - run: deno task build:npm
      - run: npm test -- --package=npm/release node deno-joined

  windows:
    strategy:
      fail-fast: false
      matrix:
        runtime: [deno, node, bun]
    runs-on: windows-latest
    timeout-minutes: 30
    env:
      TERMIOS_WINDOWS_RUNTIME: ${{ matrix.runtime }}
    steps:
      - uses: actions/checkout@v4
      - uses: denoland/setup-deno@v2
        with:
          deno-version: v2.9.6
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - uses: oven-sh/setup-bun@v2
      - run: npm ci
      # Each file makes a console of its own, so each needs a process.
      - run: deno test -A tests/platform/windows/modes_check.ts
      - run: deno test -A tests/platform/windows/input_check.ts
      - run: deno test -A tests/platform/windows/password_check.ts
      - run: deno test -A tests/platform/windows/stdin_check.ts
      - run: deno test -A tests/platform/windows/guard_check.ts
      - run: deno test -A tests/platform/windows/examples_check.ts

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
  checks:
    runs-on: ubuntu-24.04
    # The machine code is reproducible only with this system's compiler.
    container: node:24-bookworm
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v7
      - uses: denoland/setup-deno@v2
        with:
          deno-version: v2.9.6
      - run: apt-get update && apt-get install -y --no-install-recommends clang-14 clang-format-16
      - run: npm ci --ignore-scripts
      - run: deno fmt --check
      - run: deno lint
      - run: deno check mod.ts src ffi shims
      - run: clang-format-16 --dry-run --Werror ffi/native/*.[ch]
      - run: npm run build:native -- --check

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
      - uses: actions/checkout@v7
      - uses: denoland/setup-deno@v2
        with:
          deno-version: v2.9.6
      - uses: actions/setup-node@v7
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
      - uses: actions/checkout@v7
      - uses: denoland/setup-deno@v2
        with:
          deno-version: v2.9.6
      - uses: actions/setup-node@v7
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
      - run: deno test -A tests/platform/windows/portable_check.ts

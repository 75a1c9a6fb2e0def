#!/usr/bin/env bash
# Fails unless the built READMEs are fit to publish. A version on JSR can never be changed.
# Usage: check_readmes.sh JSR_README NPM_README
set -euo pipefail

check() {
  local readme=$1 command=$2
  if ! grep -qF "$command" "$readme"; then
    echo "$readme lacks the command: $command" >&2
    exit 1
  fi
  if grep -qE 'not published|git\+file:|"links"' "$readme"; then
    echo "$readme still says to install from a clone" >&2
    exit 1
  fi
}

check "$1" "deno add jsr:@ttykit/termios"
check "$2" "npm install @ttykit/termios"

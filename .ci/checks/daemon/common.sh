# What the checks that drive out/streamrecog with another program share.
set -euo pipefail

here=$(dirname "${BASH_SOURCE[0]}")
program=out/streamrecog
python=/usr/bin/python3 # Debian's, which has GNU Radio's modules
work=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null || true; rm -rf "$work"' EXIT

# need COMMAND PACKAGE
need() {
  if ! command -v "$1" >/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$2" >/dev/null
  fi
}

# await WHAT COMMAND...
await() {
  local deadline=$((SECONDS + 90))
  until "${@:2}"; do
    if ((SECONDS > deadline)); then
      echo "Gave up waiting for $1." >&2
      return 1
    fi
    sleep 0.5
  done
}

# stop PID: SIGTERM must end the daemon with status 0.
stop() {
  kill -TERM "$1"
  wait "$1"
}

need "$python" python3

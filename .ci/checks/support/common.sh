# Sourced by a check, from the repository's root. It gives a scratch folder, and removes that and the check's servers at the end.
set -Eeuo pipefail

root=$PWD
support=$root/.ci/checks/support
tools=${XDG_CACHE_HOME:-$HOME/.cache}/streamrecog-checks
work=$(mktemp -d)
servers=()

finish() {
  local status=$? pid
  for pid in "${servers[@]}"; do kill -KILL "$pid" && wait "$pid" || true; done 2>/dev/null
  [ "$status" = 0 ] || tail -n 15 "$work"/*.log >&2 2>/dev/null || true
  rm -rf "$work"
}
trap finish EXIT
trap 'echo "FAILED at line $LINENO: $BASH_COMMAND" >&2' ERR

ok() { echo "ok: $*"; }
fail() { echo "FAILED: $*" >&2; exit 1; }

[ -x out/streamrecog ] || fail "out/streamrecog is missing; run: dotnet publish src/StreamRecog.Cli -c Release -o out"

# from_debian PROGRAM PACKAGE...
from_debian() {
  if ! command -v "$1"; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${@:2}"
  fi >/dev/null
}

# from_conda PROGRAM PACKAGE...: they are kept between runs, and put last on the path.
from_conda() {
  PATH=$PATH:$tools/$1/bin
  command -v "$1" >/dev/null || micromamba create -y -q -p "$tools/$1" -c conda-forge "${@:2}" >/dev/null
}

# serve NAME COMMAND...
serve() {
  "${@:2}" >"$work/$1.log" 2>&1 &
  servers+=($!)
}

# eventually COMMAND...: waits for a condition and not for a time, so that a loaded machine only makes a check slower.
eventually() {
  local deadline=$((SECONDS + 180))
  until "$@" >/dev/null 2>&1; do
    [ "$SECONDS" -lt "$deadline" ] || fail "it never came true: $*"
    sleep 0.3
  done
}

# free_ports COUNT: from below the range that outgoing connections are given.
free_ports() {
  python3 - "$1" <<'PYTHON'
import itertools, random, socket, sys

def is_free(port):
    with socket.socket() as probe:
        try:
            probe.bind(("127.0.0.1", port))
            return True
        except OSError:
            return False

print(*itertools.islice(filter(is_free, random.sample(range(30000, 32700), 500)), int(sys.argv[1])))
PYTHON
}

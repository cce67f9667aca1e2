#!/usr/bin/env bash
# Installs the tool as users do, from the built package and from a clone, and runs the library example of docs/library.md.
set -euo pipefail

root=$PWD
work=$(mktemp -d)
trap 'wait; rm -rf "$work"' EXIT

quietly() {
  local log
  log=$(mktemp -p "$work")
  "$@" >"$log" 2>&1 || { cat "$log"; echo "FAILED: $*"; return 1; }
}

# A package cache of its own, so that an earlier build with the same version cannot stand in for this one.
install_and_demo() { # FEED NAME
  cd "$work"
  NUGET_PACKAGES=$work/cache-$2 quietly dotnet tool install streamrecog --tool-path "$work/tool-$2" --source "$1"
  timeout 60 "$work/tool-$2/streamrecog" demo >"$work/demo-$2.txt"
  for event in locked changed lost; do
    grep -qw "$event" "$work/demo-$2.txt" || { cat "$work/demo-$2.txt"; echo "FAILED: no '$event' in the demo from the $2"; return 1; }
  done
  echo "ok: the tool from the $2 runs demo"
}

fenced_block() { # LANGUAGE: the first such block of the library's page
  awk -v open='```'"$1" '$0 == open { inside = 1; next } inside && $0 == "```" { exit } inside' "$root/docs/library.md"
}

library_example() {
  export NUGET_PACKAGES=$work/cache-library
  mkdir "$work/example" && cd "$work/example"
  quietly dotnet new console --no-restore
  quietly dotnet add package StreamRecog.Core --source "$work/feed"
  fenced_block csharp >Program.cs
  quietly dotnet build --no-restore -c Release -warnaserror -o built
  diff <(fenced_block text) <(dotnet built/example.dll) || { echo "FAILED: the example does not print what docs/library.md says"; return 1; }
  echo "ok: the library example compiles against the package and prints what the page says"
}

quietly dotnet pack src/StreamRecog.Cli -c Release -o "$work/feed"
quietly dotnet pack src/StreamRecog.Core -c Release --no-build -o "$work/feed"
install_and_demo "$work/feed" package &
from_package=$!

git clone --quiet "file://$root" "$work/clone"
(cd "$work/clone" && quietly dotnet pack src/StreamRecog.Cli -c Release -o artifacts)
install_and_demo "$work/clone/artifacts" clone &
from_clone=$!

(library_example)
wait "$from_package"
wait "$from_clone"

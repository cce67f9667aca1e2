#!/usr/bin/env bash
# Opens a report in headless Chromium and checks what is drawn. With a file's name as its argument, it also keeps a screenshot there.
set -euo pipefail

root=$PWD
screenshot=${1:+$(realpath -m "$1")}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

if ! command -v chromium >/dev/null; then
  apt-get update -qq && apt-get install -y -qq chromium fonts-dejavu-core
fi >/dev/null

streamrecog() { "$root/out/streamrecog" "$@"; }

browser() {
  local unsandboxed=()
  [ "$(id -u)" != 0 ] || unsandboxed=(--no-sandbox) # Chromium's sandbox refuses to start as root
  timeout 90 chromium --headless "${unsandboxed[@]}" --disable-gpu --disable-quic --no-first-run --disable-background-networking \
    --disable-component-update --disable-sync --hide-scrollbars --allow-file-access-from-files --user-data-dir="$work/profile" \
    "$@" 2>"$work/chromium.log" || { cat "$work/chromium.log" >&2; return 1; }
}

# Two links with noise between them, and the first one again through a worse channel.
send() { streamrecog generate --output - --chain "$root/config/chains/$1.json" --bits "$2" --ber "$3" --skip "$4"; }
{
  send k7-forney 40000 0.02 103
  send k7-forney 12000 0.5 0
  send k5-helical 20000 0.01 77
  send k7-forney 25000 0.04 206
} >pass.bin

# Markup in the file's name must stay text.
name='<img src=x id=injected>&amp;.bin'
cp pass.bin "$name"
streamrecog analyze "$name" --report report.html >/dev/null
cp "$root/.ci/checks/report-probe.html" .
browser --virtual-time-budget=5000 --dump-dom "file://$work/report-probe.html" | sed -n 's/.*\(\(ok\|FAILED\): .*\)<\/li>$/\1/p' | tee verdicts
grep -qx 'ok: every check has run' verdicts
if grep -q FAILED verdicts; then exit 1; fi

if [ -n "$screenshot" ]; then
  streamrecog analyze pass.bin --report report.html >/dev/null
  browser --window-size=1180,1018 --screenshot="$work/report.png" "file://$work/report.html"
  install -D -m 644 report.png "$screenshot"
fi

#!/usr/bin/env bash
# Drives the live page in headless Chromium while the daemon follows three streams. A file's name as its argument keeps a screenshot.
source .ci/checks/support/common.sh
from_debian chromium chromium fonts-dejavu-core
from_debian npm npm
[ -d "$tools/page/node_modules/playwright-core" ] || npm install --silent --no-audit --no-fund --prefix "$tools/page" playwright-core@1.64.1

for chain in k7-forney k5-helical; do
  out/streamrecog generate --chain "config/chains/$chain.json" --bits 30000 --ber 0.02 --output-format s8 \
    --output "$work/$chain.s8" 2>"$work/generate.log"
done

read -r http link marked_up silent <<<"$(free_ports 4)"
cat >"$work/settings.json" <<JSON
{
  "http": "127.0.0.1:$http", "format": "s8", "idleSeconds": 3600,
  "inputs": [
    { "uri": "tcp-listen://127.0.0.1:$link", "stream": "link" },
    { "uri": "tcp-listen://127.0.0.1:$marked_up", "stream": "<img src=x id=injected>&amp;" },
    { "uri": "tcp://127.0.0.1:$silent", "stream": "silent" }
  ]
}
JSON
serve daemon out/streamrecog run --config "$work/settings.json"
eventually grep -q "127.0.0.1:$link is ready" "$work/daemon.log"
eventually grep -q "127.0.0.1:$marked_up is ready" "$work/daemon.log"

NODE_PATH=$tools/page/node_modules CHROMIUM=$(command -v chromium) node "$support/page.cjs" "$work" "${servers[0]}" "${1:-}"

#!/usr/bin/env bash
# The native build gives what the usual one gives, for every command that works on files, and refuses the others clearly.
source .ci/checks/support/common.sh
from_debian gcc gcc libc6-dev

dotnet publish src/StreamRecog.Cli -c Release -p:PublishAot=true --artifacts-path "$work/build" -o "$work/native" >"$work/publish.log"
native=$work/native/streamrecog
mkdir "$work"/{by-usual,by-native}

# same ARGUMENT...: each build works in a folder of its own.
same() {
  (cd "$work/by-usual" && "$root/out/streamrecog" "$@" >printed 2>>"$work/usual.log")
  (cd "$work/by-native" && "$native" "$@" >printed 2>>"$work/native.log")
  diff -r "$work"/by-{usual,native} >/dev/null || fail "the builds differ after: $*"
}

same --help
same standards
same standards --json
for chain in ccsds ax25-g3ruh dvb-outer "$root/config/chains/k7-forney.json"; do
  same generate --chain "$chain" --payload "$root/README.md" --ber 0.0005 --seed 1 --output link.bin
  same analyze link.bin --decoded payload.bin --frames frames.jsonl
  same analyze link.bin --json --frames frames.pcap
  same decode link.bin --chain "$chain" --deinterleaved plain.bin
done
same profile link.bin
same analyze link.bin --method rank --json
(cd "$work/by-native" && "$native" analyze link.bin --explain --report report.html >/dev/null 2>>"$work/native.log" && grep -q '</html>' report.html)
ok "both builds give the same results"

for refused in demo "run --input -" "generate --chain ccsds --bits 8 --output tcp://127.0.0.1:1"; do
  status=0
  "$native" $refused 2>"$work/refusal" || status=$?
  [ "$status" = 2 ] && grep -q "works on files only" "$work/refusal" || fail "'$refused' was not refused clearly"
done
ok "the native build refuses the daemon and the transports"

#!/usr/bin/env bash
# kcat feeds the daemon and reads its events and payload, through the mock cluster that kcat itself can host.
source "$(dirname "$0")/daemon/common.sh"
need kcat kcat

kcat -C -b unused:1 -X test.mock.num.brokers=1 -t keep-alive -d mock 2> >(grep --line-buffered -o -m1 '127.0.0.1:[0-9]*' >"$work/broker"; cat >/dev/null) &
await "the mock cluster" test -s "$work/broker"
broker=$(cat "$work/broker")

head -c 10000 /dev/urandom >"$work/payload"
"$program" generate --chain config/chains/k7-forney.json --payload "$work/payload" --output "$work/bits" --ber 0.002
split -d -b 1000 "$work/bits" "$work/chunk-"
kcat -P -b "$broker" -t streamrecog.bits -k dish -H format=packed "$work"/chunk-*

STREAMRECOG_IDLE_SECONDS=2 "$program" run --http off --input "kafka://$broker" --events "kafka://$broker" --decoded "kafka://$broker" &
daemon=$!

read_topic() { kcat -C -q -e -b "$broker" -t "streamrecog.$1" -f "$2"; }
has_gone_idle() { read_topic parameter-changes '%s\n' 2>/dev/null | tee "$work/events" | grep '"reason":"idle"' >/dev/null; }
await "the stream to lock and go idle" has_gone_idle
stop "$daemon"

read_topic decoded '%s' >"$work/decoded"
"$python" "$here/verify.py" "$work/payload" "$work/decoded" "$work/events"
read_topic parameter-changes '%k %h\n' | grep -x 'dish content-type=application/cloudevents+json; charset=UTF-8' >/dev/null
read_topic decoded '%k %h\n' | grep '^dish format=packed,event=dish/.*/1,bit-offset=0,bit-count=[0-9]*,input-position=' >/dev/null
echo "kcat fed the daemon, and read its events and the whole payload."

#!/usr/bin/env bash
# A real GNU Radio flowgraph feeds one daemon over TCP, UDP and ZeroMQ, and takes payloads back over ZeroMQ.
source "$(dirname "$0")/daemon/common.sh"
need gnuradio-config-info gnuradio

head -c 6000 /dev/urandom >"$work/payload"
"$python" "$here/flowgraph.py" configure "$work"
"$program" run --config "$work/daemon.json" &
daemon=$!
"$program" run --config "$work/relay.json" &
relay=$!

timeout 120 "$python" "$here/flowgraph.py" run "$work"
stop "$daemon"
stop "$relay"

for stream in tcp udp-none udp-seq zmq zmq-tags; do
  echo "$stream:"
  grep "\"subject\":\"$stream\"" "$work/events" >"$work/$stream.events"
  "$python" "$here/verify.py" "$work/payload" "$work/$stream.decoded" "$work/$stream.events"
done
echo "back as PDUs:"
"$python" "$here/verify.py" "$work/payload" "$work/pdus.decoded" "$work/relay.events"
echo "GNU Radio fed the daemon over TCP, UDP and ZeroMQ, and got each whole payload back."

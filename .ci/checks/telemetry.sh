#!/usr/bin/env bash
# Tests the alert rules, then runs the Compose file's daemon and transmitter beside a mock Kafka, a real Prometheus and an OTLP receiver.
source .ci/checks/support/common.sh
from_debian promtool prometheus
from_debian kcat kcat
from_conda docker-compose docker-compose

promtool test rules "$support/alerts-test.yaml" >"$work/promtool.log" 2>&1
for alert in $(sed -n 's/.*- alert: //p' helm/streamrecog/files/alerts.yaml); do
  grep -q "alertname: $alert$" "$support/alerts-test.yaml" || fail "$alert has no test"
done
ok "promtool passes the tests of every alert"

docker-compose -f config/compose.yaml config --format json >"$work/compose.json"
python3 -B "$support/telemetry.py" "$work" $(free_ports 2)

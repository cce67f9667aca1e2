"""The live half of telemetry.sh. Arguments: a scratch folder that holds compose.json, and two free ports."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
import urllib.error
import urllib.parse
import urllib.request
from contextlib import ExitStack
from pathlib import Path

import mock_kafka
from otlp_receiver import Receiver

WORK = Path(sys.argv[1])
DAEMON, PROMETHEUS = (f"127.0.0.1:{port}" for port in sys.argv[2:4])
PROGRAM = Path("out/streamrecog").resolve()
FILES = Path("helm/streamrecog/files")
SERVICES = json.loads((WORK / "compose.json").read_text())["services"]
TRACE, PARENT = "5ca1ab1e" * 4, "c0ffee00" * 2
STREAM = "checked"
GRAFANA_VARIABLES = {"$job": "streamrecog", "$stream": STREAM, "$__rate_interval": "5m", "$__range": "30m"}

running = ExitStack()
collector = Receiver()
broker = mock_kafka.start(PROGRAM.parent, [f"streamrecog.{name}" for name in ("bits", "state", "parameter-changes", "deinterleaved", "decoded")])
OTLP = {"OTEL_EXPORTER_OTLP_ENDPOINT": collector.url, "OTEL_EXPORTER_OTLP_PROTOCOL": "http/protobuf"}


def check(what, holds):
    if not holds:
        sys.exit(f"FAILED: {what}")
    print("ok:", what, flush=True)


def eventually(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()) and time.monotonic() < deadline:
        time.sleep(0.25)
    return result


def serve(name, command, environment=None, **options):
    log = running.enter_context(open(WORK / f"{name}.log", "wb"))
    process = running.enter_context(subprocess.Popen(command, env=os.environ | (environment or {}), stdout=log, stderr=log, **options))
    running.callback(process.kill)
    return process


def serve_from_compose(name, more):
    environment = {key: value.replace("kafka:9092", broker) for key, value in SERVICES[name]["environment"].items()}
    return serve(name, [PROGRAM, *SERVICES[name]["command"]], environment | more)


def get(address, path):
    """The body of a 200, or None while the server is not up or not ready."""
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"http://{address}{path}", timeout=60) as response:
            return response.read().decode()
    except urllib.error.HTTPError as error:
        return None if error.code == 503 else sys.exit(f"FAILED: {urllib.parse.unquote(path)}: {error.read().decode()}")
    except OSError:
        return None


def query(expression):
    for name, value in GRAFANA_VARIABLES.items():
        expression = expression.replace(name, value)
    if asked := re.fullmatch(r"label_values\((.*), (\w+)\)", expression):
        expression = f'count by ({asked[2]}) ({asked[1]}) unless on ({asked[2]}) vector(1)'
    answer = get(PROMETHEUS, "/api/v1/query?" + urllib.parse.urlencode({"query": expression}))
    return answer and [each for each in json.loads(answer)["data"]["result"] if each["value"][1] != "NaN"]


def generate(chain, skip=0):
    path = WORK / f"{chain}-{skip}.s8"
    options = f"--chain config/chains/{chain}.json --bits 30000 --ber 0.01 --skip {skip} --output-format s8"
    subprocess.run([PROGRAM, "generate", *options.split(), "--output", path], check=True, capture_output=True)
    return path


def send(path):
    options = f"-P -b {broker} -t streamrecog.bits -k {STREAM} -H format=s8 -H traceparent=00-{TRACE}-{PARENT}-01"
    subprocess.run(["kcat", *options.split(), path], check=True, timeout=120)


def start_prometheus():
    settings = Path("config/compose/prometheus.yaml").read_text()
    (WORK / "prometheus.yaml").write_text(settings.replace("daemon:9464", DAEMON).replace(": 15s", ": 1s").replace(": 5s", ": 2s"))
    shutil.copy(FILES / "alerts.yaml", WORK)
    serve("prometheus",
        ["prometheus", f"--config.file={WORK}/prometheus.yaml", f"--storage.tsdb.path={WORK}/data", f"--web.listen-address={PROMETHEUS}"])


def check_a_changing_stream():
    check("the daemon becomes ready", eventually(lambda: get(DAEMON, "/readyz")))
    send(generate("k7-forney"))
    check("Prometheus sees a link's interleaver",
        eventually(lambda: query('streamrecog_stream_stage_parameter{stream="$stream", parameter="branches"} == 6')))
    send(generate("k5-helical"))
    check("a new chain fires its alert", eventually(lambda: query('ALERTS{alertname="StreamRecogChainChanged", stream="$stream"}')))
    send(generate("k5-helical", skip=5))
    check("the link is found again after a slip",
        eventually(lambda: query('sum(streamrecog_stream_events_total{stream="$stream", type=~"locked|resynced"}) > 1')))
    check("the old chain's series are gone",
        eventually(lambda: query('absent(streamrecog_stream_stage_parameter{stream="$stream", parameter="branches"})')))
    check("the Compose file's transmitter is recognised",
        eventually(lambda: query('streamrecog_stream_events_total{stream="demo", type="locked"} > 0')))


def check_dashboard_and_names():
    dashboard = json.loads((FILES / "dashboard.json").read_text())
    expressions = [target["expr"] for panel in dashboard["panels"] if panel["type"] != "row" for target in panel["targets"]]
    expressions += [annotation["expr"] for annotation in dashboard["annotations"]["list"]]
    expressions += [variable["query"] for variable in dashboard["templating"]["list"] if variable["type"] == "query"]
    empty = next((expression for expression in expressions if not eventually(lambda: query(expression))), "")
    check(f"all {len(expressions)} queries of the dashboard return data {empty}", expressions and not empty)

    exposed = "".join(line for line in get(DAEMON, "/metrics").splitlines(True) if re.match(r"(# (HELP|TYPE) )?streamrecog_", line))
    check("promtool finds no fault in the metrics' names", subprocess.run(["promtool", "check", "metrics"], input=exposed.encode()).returncode == 0)
    names = set(re.findall(r"^streamrecog_\w+", exposed, re.MULTILINE))
    alerted, documented = (set(re.findall(r"streamrecog_\w+[a-z]\b", path.read_text())) for path in (FILES / "alerts.yaml", Path("docs/telemetry.md")))
    check(f"the alerts use only real metrics {alerted - names or ''}", alerted <= names)
    check(f"the manual lists exactly the {len(names)} metrics {documented ^ names or ''}", documented == names)


def check_otlp():
    check("OTLP brings metrics", eventually(lambda: any(collector.sums("streamrecog.stream.input", STREAM))))
    check("OTLP brings logs", eventually(lambda: any(f"Stream {STREAM}: changed" in line for line in collector.log_lines())))
    check("a search's span is a child of the record's traceparent", eventually(lambda: (TRACE, PARENT, "search") in collector.spans()))
    headers = subprocess.check_output(["kcat", *f"-C -e -q -b {broker} -t streamrecog.parameter-changes -f %h".split()], text=True, timeout=120)
    check("events carry the trace on", f"traceparent=00-{TRACE}-" in headers)

    recording = generate("k7-forney")
    subprocess.run([PROGRAM, "run", "--input", recording, *"--stream short --http off --events off".split()],
        env=os.environ | OTLP, check=True, capture_output=True)
    check("a short run exports its final figures",
        eventually(lambda: recording.stat().st_size in collector.sums("streamrecog.stream.input", "short")))


def check_that_plain_runs_load_no_telemetry():
    for command in ("analyze -", "run --input - --http off"):
        process = serve(command.split()[0], [PROGRAM, *command.split()], stdin=subprocess.PIPE)
        process.stdin.write(generate("k7-forney").read_bytes() * 3)  # more than a pipe holds, so the program is reading by now
        process.stdin.flush()
        loaded = Path(f"/proc/{process.pid}/maps").read_text()
        check(f"'{command}' loads neither OpenTelemetry nor Kestrel",
            "StreamRecog.Core" in loaded and not re.search("OpenTelemetry|Kestrel", loaded))
        process.kill()


with running:
    mounted = [Path(volume["source"]) for service in SERVICES.values() for volume in service.get("volumes", [])]
    check("the Compose file is valid, and what it mounts exists", mounted and all(path.is_file() for path in mounted))
    daemon = serve_from_compose("daemon", OTLP | {
        "STREAMRECOG_HTTP": DAEMON, "STREAMRECOG_LOG__FORMAT": "json", "STREAMRECOG_IDLE_SECONDS": "3600", "OTEL_METRIC_EXPORT_INTERVAL": "1000"})
    serve_from_compose("transmitter", {})
    start_prometheus()
    check_a_changing_stream()
    check_dashboard_and_names()
    check_otlp()
    daemon.terminate()
    check("SIGTERM ends the daemon with status 0", daemon.wait(60) == 0)
    lines = [json.loads(line) for line in (WORK / "daemon.log").read_text().splitlines()]
    check("its log is JSON, with the stream as a field", any(line["State"].get("Stream") == STREAM for line in lines))
    check_that_plain_runs_load_no_telemetry()

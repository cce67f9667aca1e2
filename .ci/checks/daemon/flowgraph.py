"""flowgraph.py configure|run FOLDER: the daemons' settings, and the GNU Radio flowgraph on the other end of their sockets."""

import json
import socket
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import numpy
import pmt
from gnuradio import analog, blocks, digital, fec, gr, network, zeromq

HOST = "127.0.0.1"
RATE = 24_000
# The UDP sink of GNU Radio 3.10.5 often crashes with its long header, so that one is left to the unit tests.
UDP_HEADERS = {"udp-none": ("none", 0), "udp-seq": ("seq", 1)}
STREAMS = ["tcp", *UDP_HEADERS, "zmq", "zmq-tags"]

folder = Path(sys.argv[2])


def configure():
    with ExitStack() as held:
        ports = {name: held.enter_context(socket.create_server((HOST, 0))).getsockname()[1] for name in [*STREAMS, "decoded", "pdus"]}
    inputs = [
        {"stream": "tcp", "uri": f"tcp-listen://{HOST}:{ports['tcp']}", "format": "unpacked"},
        *({"stream": name, "uri": f"udp://{HOST}:{ports[name]}?header={header}"} for name, (header, _) in UDP_HEADERS.items()),
        {"stream": "zmq", "uri": f"zmq-sub://{HOST}:{ports['zmq']}"},
        {"stream": "zmq-tags", "uri": f"zmq-sub://{HOST}:{ports['zmq-tags']}?key=soft"},
    ]
    common = {"http": "off", "format": "f32", "log": {"level": "warning"}}
    by_key = f"zmq-pub://{HOST}:{ports['decoded']}?key={{stream}}.&tags=true"
    as_pdus = f"zmq-pub://{HOST}:{ports['pdus']}?pdu=true"
    daemon = {"inputs": inputs, "outputs": {"events": f"{folder}/events", "decoded": by_key}}
    relay = {"input": inputs[-1]["uri"], "outputs": {"events": f"{folder}/relay.events", "decoded": as_pdus}}
    for name, content in {"ports": ports, "daemon": common | daemon, "relay": common | relay}.items():
        (folder / f"{name}.json").write_text(json.dumps(content))


def tag(offset, value):
    return gr.tag_utils.python_to_tag((offset, pmt.intern("note"), pmt.to_pmt(value), pmt.intern("test")))


def soft_bits(graph, payload):
    """GNU Radio's own K = 7 encoder, a noisy channel, and tags of several kinds."""
    bits = numpy.unpackbits(numpy.frombuffer(payload, numpy.uint8)).tolist()
    values = [1.5, "text", {"a": 1, "b": (2, 3j)}, numpy.arange(4, dtype=numpy.float32), 1 << 40]
    source = blocks.vector_source_b(bits, False, 1, [tag(1000 * i, values[i % len(values)]) for i in range(len(bits) // 1000)])
    encoder = fec.encoder(fec.cc_encoder_make(1000, 7, 2, [79, 109], 0, fec.CC_STREAMING, False), 1, 1)
    channel, paced = blocks.add_ff(), blocks.throttle(gr.sizeof_float, RATE)
    graph.connect(source, encoder, digital.chunks_to_symbols_bf([-1, 1]), channel, paced)
    graph.connect(analog.noise_source_f(analog.GR_GAUSSIAN, 0.35, 1), (channel, 1))
    paced.set_max_noutput_items(1000)
    return paced


def wait_for_port(port):
    while True:
        with socket.socket() as probe:
            if probe.connect_ex((HOST, port)) == 0:
                return
        time.sleep(0.2)


def run():
    ports, payload = json.loads((folder / "ports.json").read_text()), (folder / "payload").read_bytes()
    address = {name: f"tcp://{HOST}:{port}" for name, port in ports.items()}
    for name in ["decoded", "pdus", "tcp"]:
        wait_for_port(ports[name])

    sender = gr.top_block()
    soft = soft_bits(sender, payload)
    sender.connect(soft, digital.binary_slicer_fb(), network.tcp_sink(gr.sizeof_char, 1, HOST, ports["tcp"], 1))
    for name, (_, header) in UDP_HEADERS.items():
        sender.connect(soft, network.udp_sink(gr.sizeof_float, 1, HOST, ports[name], header, 1472, True))
    sender.connect(soft, zeromq.pub_sink(gr.sizeof_float, 1, address["zmq"], 100, False, -1, ""))
    sender.connect(soft, zeromq.pub_sink(gr.sizeof_float, 1, address["zmq-tags"], 100, True, -1, "soft"))

    receiver, pdus = gr.top_block(), blocks.message_debug()
    returned = {name: blocks.vector_sink_b() for name in STREAMS}
    for name, sink in returned.items():
        receiver.connect(zeromq.sub_source(gr.sizeof_char, 1, address["decoded"], 100, True, -1, f"{name}."), sink)
    receiver.msg_connect(zeromq.sub_msg_source(address["pdus"], 100, False), "out", pdus, "store")
    receiver.start()

    time.sleep(6)  # a publisher cannot tell when its subscribers have joined, and the daemon's retry every 2 s at most
    sender.run()

    def outputs():
        joined = b"".join(bytes(pmt.u8vector_elements(pmt.cdr(pdus.get_message(i)))) for i in range(pdus.num_messages()))
        return {name: bytes(sink.data()) for name, sink in returned.items()} | {"pdus": joined}

    deadline = time.monotonic() + 60
    while time.monotonic() < deadline and min(map(len, outputs().values())) < len(payload) - 100:
        time.sleep(0.5)
    receiver.stop()
    receiver.wait()
    for name, output in outputs().items():
        (folder / f"{name}.decoded").write_bytes(output)


{"configure": configure, "run": run}[sys.argv[1]]()

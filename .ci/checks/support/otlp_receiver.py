"""Receives OTLP over HTTP on loopback, and reads its protobuf by field numbers."""

import struct
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


def fields(message):
    """Yields each field's number and value: an integer for a varint, otherwise bytes."""
    at = 0

    def varint():
        nonlocal at
        value = shift = 0
        while True:
            byte, at = message[at], at + 1
            value, shift = value | (byte & 127) << shift, shift + 7
            if byte < 128:
                return value

    while at < len(message):
        number, kind = divmod(varint(), 8)
        if kind == 0:
            yield number, varint()
        else:
            size = varint() if kind == 2 else {1: 8, 5: 4}[kind]
            yield number, message[at : at + size]
            at += size


def select(messages, *path):
    for wanted in path:
        messages = [value for message in messages for number, value in fields(message) if number == wanted]
    return messages


class Receiver:
    def __init__(self):
        requests = self._requests = []

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                requests.append((self.path, self.rfile.read(int(self.headers["Content-Length"]))))
                self.send_response(200)
                self.send_header("Content-Length", "0")
                self.end_headers()

            def log_message(self, *_):
                pass

        server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, daemon=True).start()

    def spans(self):
        """Each one's trace id, parent's id and name."""
        return [(b"".join(select([span], 1)).hex(), b"".join(select([span], 4)).hex(), select([span], 5)[0].decode()) for span in self._items("traces")]

    def sums(self, name, label):
        """The values of a counter, at the points that have this text among their attributes."""
        points = select([metric for metric in self._items("metrics") if select([metric], 1) == [name.encode()]], 7, 1)
        return [struct.unpack("<d", select([point], 4)[0])[0] for point in points if label.encode() in select([point], 7, 2, 1)]

    def log_lines(self):
        return [text.decode() for text in select(self._items("logs"), 5, 1)]

    def _items(self, signal):
        """Every signal nests alike: resources, then scopes, then items."""
        return select([body for path, body in list(self._requests) if path == "/v1/" + signal], 1, 2, 2)

"""verify.py PAYLOAD DECODED EVENTS: the stream locked once on the K = 7 code, and its payload came out in one unbroken run."""

import json
import sys
from pathlib import Path

EDGE = 1000  # bits at either end that a decoder may miss


def bits(path):
    return "".join(f"{byte:08b}" for byte in Path(path).read_bytes())


payload, decoded = bits(sys.argv[1]), bits(sys.argv[2])
events = [json.loads(line) for line in Path(sys.argv[3]).read_text().splitlines()]
kinds = [event["type"].removeprefix("streamrecog.") for event in events]
if kinds not in (["locked"], ["locked", "lost"]):
    sys.exit(f"The events were {kinds}, not one lock.")
if (generators := events[0]["data"]["segment"]["chain"][0]["generators"]) != ["171", "133"]:
    sys.exit(f"The generators were {generators}.")
if payload[EDGE:-EDGE] not in decoded:
    sys.exit(f"The {len(decoded)} decoded bits do not hold the payload's {len(payload)}.")
print(f"  {' and '.join(kinds)}; {len(decoded)} bits decoded")

"""Lines of JSON from the executor and to it."""

import json
import os

from ._node import Json

REQUESTS = 3
REPLIES = 4
ENCODER = json.JSONEncoder(separators=(",", ":"), check_circular=False)
DECODER = json.JSONDecoder()


def encode(message: Json) -> bytes:
    # Most replies are a status and perhaps some numbers. The encoder would take longer than the rest of such a tick.
    if "status" in message and len(message) == 1 + ("writes" in message):
        fields = ""
        for port, value in message.get("writes", {}).items():
            if type(value) not in (float, int):
                break
            fields += f',"{port}":{value!r}'
        else:
            return f'{{"status":"{message["status"]}","writes":{{{fields[1:]}}}}}\n'.encode()
    return f"{ENCODER.encode(message)}\n".encode()


def send(message: Json) -> None:
    line = encode(message)
    while line:
        line = line[os.write(REPLIES, line):]


def receive() -> Json | None:
    """None once the executor has gone. It sends one request at a time, so no read takes the start of the next."""
    line = os.read(REQUESTS, 256)
    if not line.endswith(b"\n"):
        chunks = [line]
        while chunks[-1] and not chunks[-1].endswith(b"\n"):
            chunks.append(os.read(REQUESTS, 2**16))
        if not chunks[-1]:
            return None
        line = b"".join(chunks)
    request: Json = DECODER.raw_decode(line.decode())[0]
    return request

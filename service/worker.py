"""A worker process. It reads a responder's settings and then requests from its input, and writes the replies."""

import gc
import json
import os
import signal
import struct
import sys
import traceback
from typing import BinaryIO

from ..core import Responder, registry_with

# What comes before each message: a reply's code, and the number of bytes that follow.
HEADER = struct.Struct("!BQ")
INTERNAL_ERROR = 1


def _read(source: BinaryIO) -> bytes | None:
    header = source.read(HEADER.size)
    return source.read(HEADER.unpack(header)[1]) if len(header) == HEADER.size else None


def main() -> None:
    # A plugin that prints must not write into a reply.
    replies, requests = os.fdopen(os.dup(1), "wb"), sys.stdin.buffer
    os.dup2(2, 1)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    responder = registry_with().build(Responder, json.loads(_read(requests) or b"null"))
    responder.warm_up()
    # What warming up has left stays for good, so collections need not look at it again.
    gc.collect()
    gc.freeze()
    code, body = 0, b""
    while True:
        replies.write(HEADER.pack(code, len(body)) + body)
        replies.flush()
        # Models are large and hold cycles, so their memory would otherwise wait for many more requests.
        gc.collect()
        if (request := _read(requests)) is None:
            return
        try:
            response = responder.respond(request)
        except Exception:
            traceback.print_exc()
            response = responder.refusal(INTERNAL_ERROR, "Internal error")
        code, body = response.code, response.body


if __name__ == "__main__":
    try:
        main()
    except (KeyboardInterrupt, BrokenPipeError):
        os._exit(0)

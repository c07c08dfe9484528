"""Count the entries of a request before it is read. An empty job takes 2 bytes to send, and over 100 to hold."""

import json

from google.protobuf.descriptor import Descriptor

from sheetshop import json_syntax
from sheetshop_service.admission.census import binary

HARMLESS_BYTES = 100_000  # however they are filled


def check_binary(body: bytes, request: Descriptor) -> None:
    """Raises `OversizeError`. If it is no message, it may raise `ValueError` or `DecodeError`."""
    if len(body) > HARMLESS_BYTES:
        binary.check(body, request)


def check_json(body: bytes, request: Descriptor) -> None:
    """Raises `OversizeError`, or `ValueError` if it is no text. Other faults are left to the reader."""
    if len(body) > HARMLESS_BYTES:
        from sheetshop_service.admission.census import text  # the server's own process has no use for numpy

        is_utf8 = json.detect_encoding(body).startswith("utf-8")
        text.check(body if is_utf8 else json_syntax.decode(body, "request").encode(), request)

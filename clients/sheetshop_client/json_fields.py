"""The reader of proto3 JSON, which the client shares with the server."""

from sheetshop.json_fields import fill
from sheetshop.json_syntax import JsonObject

__all__ = ["JsonObject", "fill"]

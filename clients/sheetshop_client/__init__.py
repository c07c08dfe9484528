"""The Python client of the sheetshop service. It speaks in the messages of `sheetshop.v1`.

The names listed here are its public surface. Its modules are not.
"""

from sheetshop_client.async_client import AsyncClient
from sheetshop_client.channel import Tls
from sheetshop_client.client import Client
from sheetshop_client.errors import InvalidInputError, RunFailedError, ServiceError, SheetshopError
from sheetshop_client.files import read_problem
from sheetshop_client.replanning import freeze

__all__ = [
    "AsyncClient",
    "Client",
    "InvalidInputError",
    "RunFailedError",
    "ServiceError",
    "SheetshopError",
    "Tls",
    "freeze",
    "read_problem",
]

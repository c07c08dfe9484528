"""The sheetshop gRPC service. Start it with `sheetshop serve`; its modules are not a public API."""

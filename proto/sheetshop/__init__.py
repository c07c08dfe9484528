"""The sheetshop API: its .proto files and their generated stubs."""

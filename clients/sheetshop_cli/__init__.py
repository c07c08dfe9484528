"""The `sheetshop` command. Its modules are not a public API."""

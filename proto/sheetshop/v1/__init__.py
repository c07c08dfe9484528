"""Version 1 of the sheetshop API."""

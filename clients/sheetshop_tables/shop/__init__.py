"""From a shop file to the shop, and to the settings by which its tables are read."""

"""From grids to a table: its worksheet, header and rows of data, and what a whole column settles."""

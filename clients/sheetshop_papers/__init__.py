"""Papers out: workbooks, CSV, reports and sheet layouts of a schedule."""

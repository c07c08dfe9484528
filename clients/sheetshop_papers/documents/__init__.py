"""The files that users get: the workbook, the ERP's CSV, the report and the layouts' archive."""

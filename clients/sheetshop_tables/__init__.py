"""Spreadsheets in: job lists and shop files, read into a Problem."""

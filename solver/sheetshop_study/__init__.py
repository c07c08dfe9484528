"""The experiments of Weijers (2023), on any problem: measures, tuning and the report. Not a public API."""

"""What the papers say of a plan, whatever the file format: figures, lists and layouts."""

"""Where runs execute: in `local` processes or on a `cluster`. Either way a worker is `main`, and speaks `wire`."""

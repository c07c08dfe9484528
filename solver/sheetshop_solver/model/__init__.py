"""Frozen data, without behaviour: what a caller gives the solver, and what it gets back."""

"""The ways to a front, side by side. `catalogue` says what each must offer."""

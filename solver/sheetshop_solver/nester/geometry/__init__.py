"""From outlines to the convex pieces that the compiled nester works on."""

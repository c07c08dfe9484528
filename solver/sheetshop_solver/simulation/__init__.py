"""A simulated floor, on which policies are compared and a plan's dates are put to the test."""

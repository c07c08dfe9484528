"""How exactly areas and lengths are compared."""

# Areas are added and compared as whole numbers, so that the order of a sum never decides whether a lot fits.
UNITS_PER_MM2 = 10**8
MOST_UNITS = 2e18  # more than any sheet; a few such still add up within 64 bits
# These forgive the last digits of a product such as 1000 × 1000 × 0.57, which a double cannot hold exactly.
FORGIVEN_UNITS = 50
FORGIVEN_MM = 5e-7

"""Units, by the names that people write, in millimetres, square millimetres and seconds."""


def _named(**sizes: tuple[float, str]) -> dict[str, float]:
    return {name: size for first, (size, others) in sizes.items() for name in (first, *others.split())}


LENGTH = _named(
    mm=(1, "millimeter millimeters millimetre millimetres"),
    cm=(10, "centimeter centimeters centimetre centimetres"),
    m=(1000, "meter meters metre metres"),
    inch=(25.4, "in inches"),
    ft=(304.8, "foot feet"),
)
AREA = _named(
    mm2=(1, "sqmm"),
    cm2=(100, "sqcm"),
    dm2=(10_000, ""),
    m2=(1_000_000, "sqm"),
    in2=(25.4**2, "sqin inch2"),
    ft2=(304.8**2, "sqft"),
)
DURATION = _named(
    s=(1, "sec secs second seconds sek"),
    min=(60, "mins minute minutes minuten mmss"),
    h=(3600, "hr hrs hour hours std hmm hhmm hmmss hhmmss"),
    d=(86_400, "day days"),
)
COUNT = _named(pcs=(1, "pc piece pieces x ea each unit units nos stk st"))

UNITS = {"length": LENGTH, "area": AREA, "duration": DURATION, "count": COUNT, "number": {}}

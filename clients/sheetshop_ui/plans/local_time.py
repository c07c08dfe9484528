"""Instants, in seconds since 1970, as the shop's clock shows them."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta, tzinfo

from sheetshop_papers.hours import local
from sheetshop_tables.values.dates import zone_named
from sheetshop_ui.plans.errors import RefusedError

_STAMP = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ")


def zone_from(name: str) -> tzinfo:
    """The reverse of `str(zone)`."""
    return zone_named(name) or UTC


@dataclass(frozen=True)
class LocalTime:
    zone: tzinfo
    start: int  # of the plan; a time in another year says its year

    def moment(self, instant: int) -> str:
        at = local(instant, self.zone)
        year = "" if at.year == local(self.start, self.zone).year else f" {at.year}"
        return f"{at:%a} {at.day} {at:%b}{year} {at:%H:%M}"

    def span(self, start: int, end: int) -> str:
        first, last = local(start, self.zone), local(end, self.zone)
        return f"{self.moment(start)} – {f'{last:%H:%M}' if first.date() == last.date() else self.moment(end)}"

    def within(self, words: str) -> str:
        """The server's words, which give times in UTC, with those as the shop's clock shows them."""
        return _STAMP.sub(lambda stamp: self._stamped(stamp[0]), words)

    def _stamped(self, stamp: str) -> str:
        try:
            return self.moment(int(datetime.fromisoformat(stamp).timestamp()))
        except ValueError:  # part of a name
            return stamp

    def next_midnight(self, instant: int) -> int:
        tomorrow = local(instant, self.zone).date() + timedelta(days=1)
        return int(datetime.combine(tomorrow, time(), self.zone).timestamp())

    def typed(self, instant: int) -> str:
        """For a browser's date and time field."""
        return local(instant, self.zone).replace(tzinfo=None).isoformat(timespec="minutes")

    def read(self, typed: str) -> int:
        """Of a time that the clock shows twice, the first."""
        try:
            shown = datetime.fromisoformat(typed).replace(tzinfo=None, microsecond=0)
        except ValueError:
            raise RefusedError("Give both a date and a time.") from None
        if not 1970 <= shown.year < 9000:
            raise RefusedError(f"The year {shown.year} cannot be right.")
        instant = int(shown.replace(tzinfo=self.zone).timestamp())
        if local(instant, self.zone).replace(tzinfo=None) != shown:
            raise RefusedError(f"There is no {shown:%H:%M} on that day: the clocks go forward.")
        return instant

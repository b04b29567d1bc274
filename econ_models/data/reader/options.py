"""The settings that settle an ambiguous file, and the limits on its size."""

import codecs
import re
import zoneinfo
from collections.abc import Sequence
from dataclasses import dataclass

from econ_models.errors import InputError, check_choice, check_count

MOST_BYTES = 100_000_000
MOST_UNPACKED_BYTES = 500_000_000
MOST_CELLS = 10_000_000


class NoTable(InputError):
    """There are no dated numbers here at all, as on a workbook's title sheet."""


@dataclass(frozen=True)
class Options:
    """See `read`."""

    sheet: str | None = None
    columns: Sequence[str] | None = None
    date_column: str | None = None
    calendar: str | None = None
    frequency: str | None = None
    date_order: str | None = None
    first_year: int | None = None
    decimal: str | None = None
    separator: str | None = None
    encoding: str | None = None
    missing: str | None = None
    time_zone: str | None = None
    fiscal_year: str | None = None
    suffixes: str | None = None
    labels: str | None = None

    def __post_init__(self) -> None:
        for name, choices in [
            ("calendar", ("gregorian", "jalali")),
            ("frequency", tuple("YHQMWD")),
            ("date_order", ("dmy", "mdy", "ymd")),
            ("decimal", (".", ",")),
            ("fiscal_year", ("start", "end", "calendar")),
            ("suffixes", ("sizes", "flags", "none")),
            ("labels", ("exact",)),
        ]:
            if getattr(self, name) is not None:
                check_choice(name.replace("_", " "), getattr(self, name), choices)
        if self.first_year is not None:
            check_count("first_year", self.first_year, least=1000)
        if self.separator not in (None, "tab") and len(str(self.separator)) != 1:
            raise InputError("--separator must be one character, or the word tab.")
        if self.missing is not None:
            object.__setattr__(self, "missing", codes := str(self.missing).replace(" ", ""))
            if not re.fullmatch(r"none|(-?\d+(\.\d+)?(,|$))+(?<!,)", codes):
                raise InputError("--missing takes numbers, such as -999,-99.99, or the word none.")
        if self.time_zone not in (None, "UTC"):
            check_choice("time zone", self.time_zone, sorted(zoneinfo.available_timezones()))
        try:
            codecs.lookup(self.encoding or "utf-8")
        except LookupError:
            raise InputError(f"Unknown encoding '{self.encoding}'. Try utf-8 or cp1256.") from None


def check_size(amount: int, limit: int, unit: str) -> None:
    if amount > limit:
        raise InputError(
            f"It holds at least {amount:,} {unit}, and the limit is {limit:,}. Save the part that "
            "you need as a file of its own."
        )

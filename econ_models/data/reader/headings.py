"""What a heading says about the cells under or beside it."""

import re

from econ_models.data.reader.stamps import DATE_WORD

_QUALIFIER = re.compile(
    r"fiscal|financial|calendar|jalali|shamsi|persian|solar|gregorian|ref|reference|observation"
    r"|start|end|ending|ended|beginning|of|and|iso|utc|شمسی|میلادی|مالی|زمانی|هجری|خورشیدی|و"
)
# Dates about the table, and not of its values.
_BOOKKEEPING = re.compile(
    r"updat|publi[cs]|releas|revis|download|retriev|estimates|\bbase|latest|\bseries (start|end)"
    r"|انتشار|پایه|رسانی",
    re.I,
)
ROW_NUMBER = re.compile(r"|#|no\.?|row|ردیف|شماره", re.I)


def names_dates(heading: str) -> bool:
    """Whether it says "date" or the like, and nothing else: OBS_VALUE and "Day high" do not."""
    words = re.findall(r"[^\W\d_]+", heading.casefold())
    others = [word for word in words if not DATE_WORD.search(word)]
    return len(others) < len(words) and all(map(_QUALIFIER.fullmatch, others))


def is_bookkeeping(heading: str) -> bool:
    return bool(_BOOKKEEPING.search(heading))


def evidence(heading: str) -> float:
    """How strongly a heading speaks for the periods of the values, from -3 to 2."""
    if is_bookkeeping(heading):
        return -3
    if names_dates(heading):
        return 2
    if DATE_WORD.search(heading) and len(heading.split()) <= 2:
        return 0.5
    return -1 if heading else 0

"""Names for the three-letter country codes, from the Unicode locale data that Babel ships."""

import unicodedata
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from babel import Locale
from babel.core import get_global

from econ_models.errors import InputError, unknown

_AGGREGATES = frozenset(
    """AFE AFW ARB CEB CSS EAP EAR EAS ECA ECS EMU EUU FCS HIC HPC IBD IBT IDA IDB IDX INX LAC LCN
    LDC LIC LMC LMY LTE MEA MIC MNA NAC NOC OEC OED OSS PRE PSS PST SAS SSA SSF SST TEA TEC TLA TMN
    TSA TSS UMC WLD XC XD XE XF XG XH XI XJ XL XM XN XO XP XQ XT XU XY 1A 1W 4E 7E 8S ZF ZG ZH ZI ZJ
    ZQ ZT Z4 Z7""".split()  # noqa: SIM905
)

# Usual names that the locale data lacks.
_ALSO = {
    "ARE": "UAE", "CIV": "Ivory Coast", "COD": "DR Congo", "CZE": "Czech Republic",
    "GBR": "UK|Britain|Great Britain|انگلیس|انگلستان", "HKG": "Hong Kong", "KOR": "Korea",
    "MMR": "Myanmar|Burma", "RUS": "Russian Federation", "SAU": "عربستان", "TUR": "Turkey",
    "USA": "United States of America|آمریکا", "VNM": "Viet Nam",
}  # fmt: skip


def country_name(code: str, language: str = "en") -> str:
    """The country's name, or `code` itself if it is not a country's."""
    aliases = get_global("territory_aliases").get(code, []) if code.isalpha() else []
    two_letters = "XK" if code == "XKX" else next(iter(aliases), "")
    return Locale(language).territories.get(two_letters, code) if len(code) == 3 else code


def country_code(name: str, codes: Iterable[str]) -> str | None:
    """The one of `codes` that `name` means, as a code or as a name in English or Persian."""
    return name if name in (codes := list(codes)) else _spellings(codes).get(_folded(name))


def unknown_series(name: str, known: Sequence[str]) -> InputError:
    """In a table of countries, the nearest is sought among their names too."""
    spellings = _spellings(known)
    if len(set(spellings.values())) < len(known) / 2:
        return unknown("series", name, known)
    nearest = [spellings[each] for each in get_close_matches(_folded(name), spellings, 1, 0.7)]
    hint = "".join(f" Did you mean '{code}', which is {country_name(code)}?" for code in nearest)
    return InputError(
        f"The data has no country '{name}'.{hint} Give a name or a code, such as "
        f"{country_name(known[0])} or {known[0]}."
    )


def _spellings(codes: Iterable[str]) -> dict[str, str]:
    return {
        _folded(name): code
        for code in codes
        if (english := country_name(str(code))) != str(code)
        for name in [code, english, country_name(code, "fa"), *_ALSO.get(code, code).split("|")]
    }


def _folded(name: str) -> str:
    """Without case, accents, spaces or the Arabic forms of Persian letters."""
    text = unicodedata.normalize("NFKD", str(name).casefold().replace("&", "and"))
    return "".join(filter(str.isalnum, text)).replace("ي", "ی").replace("ك", "ک")


def aggregates_among(names: Sequence[str]) -> list[str]:
    """In a table of World Bank codes, those of regions and income groups, such as WLD."""
    found = [name for name in names if name in _AGGREGATES]
    countries = [name for name in names if country_name(name) != name]
    return found if countries or "WLD" in found or len(found) == len(names) > 1 else []

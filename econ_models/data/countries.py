"""Names for the three-letter country codes, from the Unicode locale data that Babel ships."""

from collections.abc import Sequence

from babel import Locale
from babel.core import get_global

_AGGREGATES = frozenset(
    """AFE AFW ARB CEB CSS EAP EAR EAS ECA ECS EMU EUU FCS HIC HPC IBD IBT IDA IDB IDX INX LAC LCN
    LDC LIC LMC LMY LTE MEA MIC MNA NAC NOC OEC OED OSS PRE PSS PST SAS SSA SSF SST TEA TEC TLA TMN
    TSA TSS UMC WLD""".split()  # noqa: SIM905
)


def country_name(code: str, language: str = "en") -> str:
    """The country's name, or `code` itself if it is not a country's."""
    aliases = get_global("territory_aliases").get(code, []) if code.isalpha() else []
    two_letters = "XK" if code == "XKX" else next(iter(aliases), "")
    return Locale(language).territories.get(two_letters, code) if len(code) == 3 else code


def aggregates_among(names: Sequence[str]) -> list[str]:
    """In a table of World Bank codes, those of regions and income groups, such as WLD."""
    found = [name for name in names if name in _AGGREGATES]
    countries = [name for name in names if country_name(name) != name]
    return found if countries or "WLD" in found or len(found) == len(names) > 1 else []

"""The gettext catalogues in book/fa: reading them, and writing them again for today's English."""

import io
import re
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from babel.messages import Catalog, pofile

PLACEHOLDER = re.compile(r"(\{\d+\}|</?[a-z]+\d*>)")
_HEADER: dict[str, Any] = dict.fromkeys(["msgid_bugs_address", "language_team", "version"], " ") | {
    "header_comment": "# The Persian is model-written. book/translation.md says how to correct it.",
    "project": "Forecasts on Trial",
    "last_translator": "a language model",
    "fuzzy": False,
}


def fault(english: str, persian: str) -> str:
    """Why a translation cannot be used, if it cannot."""
    found = PLACEHOLDER.findall(persian)
    if sorted(found) != sorted(PLACEHOLDER.findall(english)):
        return "its placeholders differ from those of the English"
    try:
        ElementTree.fromstring(f"<p>{''.join(found)}</p>")
    except ElementTree.ParseError:
        return "its tags are out of order"
    return "it has a digit, where a placeholder belongs" * bool(
        re.search(r"\d", PLACEHOLDER.sub("", persian))
    )


def _key(english: str) -> str:
    return english[:1].lower() + english[1:]  # Persian has no capitals


class Catalogues:
    """A page's own catalogue comes first, then any other, so a sentence is translated once."""

    def __init__(self, folder: Path) -> None:
        self.page = ""  # the one being translated, whose catalogue takes any new sentence
        self.place = ""  # where on it, if not in its text
        self.missing: set[str] = set()
        self._met: dict[tuple[str, str], tuple[str, list[str]]] = {}
        self._files: dict[str, Catalog] = defaultdict(lambda: Catalog("fa", **_HEADER))
        self._persian: dict[str, dict[str, str]] = {}  # by sentence, then by catalogue
        for path in sorted(folder.glob("*.po")):
            try:
                raw = path.read_bytes()
                text = raw.decode(
                    "utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
                )
                self._files[path.stem] = pofile.read_po(io.StringIO(text, newline=None))
            except (ValueError, LookupError) as error:
                print(f"{path.name} is left out: {error}. Save it as UTF-8.", file=sys.stderr)
            for each in filter(lambda each: each.id, self._files[path.stem]):
                persian = "" if each.fuzzy else str(each.string or "").strip()
                if why := persian and fault(str(each.id), persian):
                    print(f"{path.name}, line {each.lineno}: not used: {why}.", file=sys.stderr)
                self._persian.setdefault(_key(str(each.id)), {})[path.stem] = "" if why else persian

    def __contains__(self, english: str) -> bool:
        return any(self._persian.get(_key(english), {}).values())

    def get(self, english: str, example: str) -> str:
        """The Persian, or nothing. `example` tells a translator what the placeholders stand for."""
        found = self._persian.setdefault(key := _key(english), {self.page: ""})
        home = self.page if self.page in found else next(iter(found))
        self._met.setdefault((home, key), (english, [self.place, example]))
        if not found[home]:
            self.missing.add(key)
        return found[home]

    def write(self, folder: Path) -> None:
        """Each with the sentences that were met. A changed one gets its old text as a hint."""
        templates: dict[str, Catalog] = defaultdict(Catalog)
        for (home, _), (english, notes) in self._met.items():
            templates[home].add(english, auto_comments=list(filter(None, notes)))
        folder.mkdir()
        for home, template in templates.items():
            self._files[home].update(template, update_creation_date=False)
            for each in self._files[home]:
                each.flags.discard("python-format")  # which Babel sees in "% a year"
            with (folder / f"{home}.po").open("wb") as file:
                pofile.write_po(file, self._files[home], width=0, include_previous=True)

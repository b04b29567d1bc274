"""Putting HTML into Persian a sentence at a time, with its numbers masked and then put back."""

import html
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import Any

from bs4 import NavigableString, Tag
from bs4.element import PreformattedString

from econ_models.publish.edition.catalogues import PLACEHOLDER, Catalogues

_INLINE = {"a", "b", "bdi", "code", "em", "i", "span", "strong", "sub", "sup"}
_APART = {"verdict", "aside", "asked", "headerlink"}  # inline, but no part of a sentence
_KEPT = {"code", "pre", "script", "style", "kbd", "math"}
_END = re.compile(
    r"(?:(?<=[.?!])|(?<=[.?!][”)]))(?<!\b[A-Z]\.)(?<!\bal\.|\bSt\.)\s+(?![a-z])(?![^“]*”)"
)
_ENDED = re.compile(r"[.?!:](</(a|em|strong|span)>)+\0\s|[.?!]\0\s")
_NUMBER = r"(?:(?<![\w)}%])[−+-])?\d+(?:[./:]\d+|,\d{3}\b|Q\d|e[−+-]?\d+)*%?"
_MASKED = re.compile(
    r"“(?P<quoted>[^”]*)”|[\w:/.-]+\.(?:com|org|ir|gov)\b(?:\S*\w)?"
    r"|\b(?=\w{7})\d+[a-f][\da-f]*\b|\d+\.\d+\.\d+|CC.BY.\d\.\d"  # a commit, a version, a licence
    r"|\b[A-Za-z]\w*\([\d, \[\]]+\)|\b[A-Za-z]+(?:[\d_]\w*|(?<=[A-Z])-\d+\w*)"  # AR(1), M3, X-11
    rf"|(?P<number>(?:\b[A-Za-zα-ω]\s[=<>≤≥]\s)?{_NUMBER}(?:[–-]{_NUMBER})*)"
)
_WORD = "[A-Za-zÀ-ÖØ-öø-ž]+"  # the gaps are × and ÷
_LATIN = re.compile(rf"({_WORD}(?:(?:,? | & |[.'’/+–-]){_WORD})*)")
_WITH_ORDER = re.compile(r"([A-Z]+\([\d{}\[\], ]+\))")  # AR({1}), whose order is a formula
_PERSIAN = re.compile("[\u0621-\u064a\u067e-\u06cc]")
_DIGITS = str.maketrans("0123456789.,%", "۰۱۲۳۴۵۶۷۸۹٫٬٪")


class Translated(PreformattedString):
    """HTML, which Beautiful Soup writes as it is."""


def _isolated(markup: str, more: str = "") -> str:
    """Else the sentence around it would move a minus sign, or swap the ends of a range."""
    return f'<bdi dir="ltr"{more}>{markup}</bdi>'


def plain(markup: str) -> str:
    """For where no tag can go. Invisible characters isolate what the tags did."""
    marked = re.sub("<bdi.*?>", "\u2066", markup.strip()).replace("</bdi>", "\u2069")
    return html.unescape(re.sub("<.*?>", "", marked))


def _is_kept(tag: Tag) -> bool:
    return bool(_KEPT & {tag.name, *tag.get_attribute_list("class")}) or tag.get("lang") == "en"


def _is_inline(node: Any) -> bool:
    if not isinstance(node, Tag):
        return type(node) is NavigableString
    apart = _APART & set(node.get_attribute_list("class")) or not node.text.strip()
    return node.name in _INLINE and not apart and all(map(_is_inline, node.children))


def _sentences(nodes: Sequence[Any]) -> Iterator[list[Any]]:
    sentence: list[Any] = []
    for node in nodes:
        pieces: list[Any] = [node] if isinstance(node, Tag) else _END.split(node)
        if sentence and _ENDED.search(f"{sentence[-1]}\0{node}"):
            pieces.insert(0, "")  # a sentence in bold has ended
        for k, piece in enumerate(pieces):
            if k:
                yield sentence
                sentence = []
            sentence += [piece if isinstance(piece, Tag) else NavigableString(piece)]
    yield sentence


class Translator(Catalogues):
    def element(self, tag: Tag) -> None:
        """Translate all that is inside it."""
        for inline, group in groupby([] if _is_kept(tag) else list(tag.children), _is_inline):
            nodes: list[Any] = list(group)
            if not inline:
                for node in filter(lambda node: isinstance(node, Tag), nodes):
                    self.element(node)
            elif (text := "".join(node.text for node in nodes)).strip():
                cited = tag.name == "p" and tag.find_parent(id="references")
                said = " ".join(map(self._sentence, [nodes] if cited else _sentences(nodes)))
                edges = " " * text[0].isspace(), " " * text[-1].isspace()
                nodes[0].insert_before(Translated(said.strip().join(edges)))
                for node in nodes:
                    node.extract()

    def text(self, english: str) -> str:
        return plain(" ".join(map(self._sentence, _sentences([english]))))

    def _sentence(self, nodes: Sequence[Any]) -> str:
        nodes = [node for node in nodes if node != ""]
        solid = [node for node in nodes if node.text.strip()]
        if len(solid) < 2 and not any(isinstance(node, str) for node in solid):
            for tag in solid:
                self.element(tag)
            return "".join(map(str, solid))
        slots: dict[str, str] = {}
        examples: list[str] = []
        english = " ".join(self._masked(nodes, slots, examples).split())
        words = PLACEHOLDER.sub("", english)
        if not re.search(r"[A-Za-z][a-z]|\b[a-z]\s", words) and english not in self:
            if (name := "".join(node.text for node in nodes).strip()) in self:
                return _filled_persian(self.get(name, ""), {})
            same = _filled(english, slots)  # such as "RMSE", it needs no translation
            return same if _PERSIAN.search(same) or english in ("{1}", "{1}.") else _isolated(same)
        persian = self.get(english, "; ".join(examples))
        if _PERSIAN.search(persian):
            return _filled_persian(persian, slots)
        original = "".join(node.decode() if node.name else html.escape(node) for node in nodes)
        if persian:  # a name or a reference, which is to stay as it is
            return _isolated(original.strip(), ' lang="en"')
        return _isolated(f"{original.strip()}†", ' lang="en" class="untranslated"')

    def _masked(self, nodes: Sequence[Any], slots: dict[str, str], examples: list[str]) -> str:
        """The English with placeholders. What each stands for is added to `slots`."""

        def slot(markup: str, example: str) -> str:
            slots[name := f"{{{len(examples) + 1}}}"] = markup
            examples.append(f"{name} {' '.join(example.split())[:40]}")
            return name

        def mask(found: re.Match) -> str:
            if found["quoted"] is not None:
                return slot(f"«{self._sentence([NavigableString(found['quoted'])])}»", found[0])
            shown = found[0].translate(_DIGITS) if found["number"] else found[0]
            unbroken = ' class="masked"' * (len(shown) < 25)  # an address may have to wrap
            return slot(_isolated(html.escape(shown), unbroken), found[0])

        parts = []
        for node in nodes:
            if not isinstance(node, Tag):
                parts.append(_MASKED.sub(mask, node))
            elif _is_kept(node):
                parts.append(slot(str(node), node.text))
            else:
                name = node.name + str(sum(s.startswith(f"<{node.name}") for s in slots) + 1)
                name = name if f"<{node.name}>" in slots else node.name
                slots[f"<{name}>"] = str(node).partition(">")[0] + ">"
                slots[f"</{name}>"] = f"</{node.name}>"
                parts.append(f"<{name}>{self._masked(node.contents, slots, examples)}</{name}>")
        return "".join(parts)


def _filled(message: str, slots: dict[str, str], words: Callable[[str], str] = html.escape) -> str:
    return "".join(slots.get(part) or words(part) for part in PLACEHOLDER.split(message))


def _filled_persian(message: str, slots: dict[str, str]) -> str:
    """Each Latin name is isolated, so that a list of them runs from the right."""

    def words(text: str) -> str:
        pieces = map(html.escape, _LATIN.split(text))
        return "".join(_isolated(piece) if k % 2 else piece for k, piece in enumerate(pieces))

    return "".join(
        _isolated(_filled(piece, slots)) if k % 2 else _filled(piece, slots, words)
        for k, piece in enumerate(_WITH_ORDER.split(message))
    )

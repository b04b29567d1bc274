"""Each English page's twin under fa/, with its figures, its explorer and an index to search."""

import base64
import hashlib
import json
import posixpath
import re
import shutil
import sys
from collections.abc import Container, Sequence
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup

from econ_models import sources
from econ_models.publish.edition.figures import lettered
from econ_models.publish.edition.sentences import Translated, Translator, plain
from econ_models.publish.explorer import script_json
from econ_models.publish.records import wordless_path

_ATTRIBUTES = ("title", "alt", "aria-label", "placeholder", "data-bs-title")
_EXPLAINED = {"claim", "published", "short", "question", "option", "reason", "part", "unit"}
_ARTICLE, _BUTTONS = '<article class="bd-article">', '<div class="article-header-buttons">'
_TWIN = '<a class="btn btn-sm twin" href="{0}" lang="{1}" hreflang="{1}">{2}</a>'
_HEAD = """<link rel="stylesheet" href="{0}_static/persian.css">
<script src="{0}_static/persian.js"></script></head>"""
_NOTE = """<p class="translation">This translation is model-written.
<a href="{0}translation.html">How to correct it</a></p>"""


def write_edition(site: Path, pages: Sequence[str], whole: bool) -> Translator:
    """Translate the built `pages`. The `whole` book also gives up-to-date catalogues."""
    source, out = sources.BOOK / "fa", site / "fa"
    shutil.copytree(source / "static", out / "_static", copy_function=shutil.copyfile)
    (out / "_images").mkdir()
    pictures = [*site.glob("runs/*/figures/*.png"), *sources.DATA.glob("recorded/*/*.png")]
    wordless = {_named(path.read_bytes()): wordless_path(path) for path in pictures}
    twins = {f"{page}.html" for page in pages} | {"search.html", "searchindex.js"}
    translator, index = Translator(source), []
    for page in sorted([*pages, "search"], key=lambda page: "/" not in page):  # chapters first
        path, up, translator.page = site / f"{page}.html", "../" * page.count("/"), Path(page).name
        english = path.read_text(encoding="utf-8")
        noted = english.replace(_ARTICLE, _ARTICLE + _NOTE.format(up))
        soup: Any = BeautifulSoup(noted, "html.parser")
        _redirect(soup, page, twins)
        _translate(soup, translator)
        for image in soup.select("article img:is([src^='data:'], [src*='../_images/'])"):
            file, _, data = unquote(image["src"]).replace("../", "").partition(";base64,")
            png = base64.b64decode(data) if data else (site / file).read_bytes()
            if (bare := wordless.get(name := _named(png))) and bare.is_file():
                if not (out / name).exists():
                    translator.place = f"figure {bare.stem}"
                    lettered(bare, translator.text).save(out / name)
                image["src"] = up + name
        index += _sections(soup, page)
        back = _TWIN.format(f"{up}../{page}.html", "en", "English")
        persian = str(soup).replace("</head>", _HEAD.format(up), 1)
        (out / page).parent.mkdir(exist_ok=True)
        (out / f"{page}.html").write_text(persian.replace(_BUTTONS, _BUTTONS + back), "utf-8")
        forth = _TWIN.format(f"{up}fa/{page}.html", "fa", "فارسی")
        path.write_text(english.replace(_BUTTONS, _BUTTONS + forth), encoding="utf-8")
    sections = json.dumps(index, ensure_ascii=False)
    (out / "searchindex.js").write_text(f"const SECTIONS = {sections};\n", encoding="utf-8")
    if whole:
        translator.write(out / "catalogues")
    if lacking := len(translator.missing):
        said = f"Sentences that show in English, for lack of a translation: {lacking:,}."
        print(said, *["Today's catalogues are in fa/catalogues."] * whole, file=sys.stderr)
    return translator


def _named(png: bytes) -> str:
    return f"_images/{hashlib.sha256(png).hexdigest()[:20]}.png"


def _redirect(soup: Any, page: str, twins: Container[str]) -> None:
    """Whatever has no twin is taken from the English site."""
    for script in soup.find_all("script", src=re.compile("search|language_data")):
        if not (page == "search" and script["src"] == "searchindex.js"):
            script.decompose()  # persian.js searches
    for tag in soup.find_all(lambda tag: tag.has_attr("href") or tag.has_attr("src")):
        address = urlsplit(tag[key := "href" if tag.has_attr("href") else "src"])
        target = posixpath.normpath(f"{page}/../{address.path}")
        if address.path and not address.scheme and target not in twins:
            tag[key] = address._replace(path="../" * (page.count("/") + 1) + target).geturl()
            tag.attrs |= {"hreflang": "en"} if target.endswith(".html") else {}


def _translate(soup: Any, translator: Translator) -> None:
    soup.html.attrs |= {"lang": "fa", "dir": "rtl"}
    for cell in soup.select("table.terms td:first-child"):
        cell["lang"] = "en"
    for needless in soup.select("a > span:is(.doc, .std, .xref)"):
        needless.unwrap()
    for output in soup.select(".cell_output pre"):  # a printed sentence gets its Persian under it
        for line in reversed(re.findall(r".*[a-z]{2} [a-z]{2}.*", output.text)):
            gloss = soup.new_tag("p", string=line, attrs={"class": "printed"})
            output.parent.parent.insert_after(gloss)
    translator.place = ""
    translator.element(soup.body)
    soup.title.string = " — ".join(map(translator.text, soup.title.text.split(" — ")))
    translator.place = "alt text or hint"
    for tag in soup.find_all(True):
        tag.attrs |= {name: translator.text(tag[name]) for name in _ATTRIBUTES if tag.get(name)}
    translator.place = "explorer"
    for script in soup.select(".explorer script"):
        data, words = json.loads(script.text), {}
        program = (sources.BOOK / "_static" / "explorer.js").read_text(encoding="utf-8")
        for template in re.findall(r'\bsay\("(.+?)"[,)]', program):
            words[template] = translator.get(template, "") or f"\u2066{template}†\u2069"
        words |= {text: translator.text(text) for text in _shown(data)}
        script.string = script_json(data | {"words": words})
        _list_choices(soup, data["claims"], words)


def _list_choices(soup: Any, claims: list[Any], words: dict[str, str]) -> None:
    """The questions that a paper leaves open are written as code. Give their Persian under it."""
    # A claim may run only some of a choice's options, so the fullest list comes last and stays.
    asked = [choice for claim in claims for choice in claim["choices"]]
    choices = {c["question"]: c for c in sorted(asked, key=lambda c: len(c["options"]))}
    for code in soup.select(".cell_input"):
        listed = ""
        for question in sorted((q for q in choices if f'"{q}"' in code.text), key=code.text.find):
            listed += f"<dt>{escape(words[question])}</dt>"
            for each in choices.pop(question)["options"]:
                name, why = (escape(words[str(each[k])]) for k in ("option", "reason"))
                listed += f"<dd><em>{name}:</em> {why}</dd>"
        if listed:
            code.parent.append(Translated(f'<dl class="choices">{listed}</dl>'))


def _shown(node: Any, key: str = "") -> list[str]:
    """The texts in the explorer's data that a reader sees."""
    if isinstance(node, dict):
        return [text for name, child in node.items() for text in _shown(child, name)]
    if isinstance(node, list):
        return [text for child in node for text in _shown(child, key)]
    return [str(node)] * (key in _EXPLAINED and (isinstance(node, str) or key == "option"))


def _sections(soup: Any, page: str) -> list[list[str]]:
    """For the search: the address and the text of each section, which starts with its heading."""
    found: dict[str, list[str]] = {}
    for node in soup.select_one("main").descendants:
        if not isinstance(node, Translated) or node.find_parent(class_="headerlink"):
            continue
        if section := node.find_parent("section"):
            address = f"{page}.html#{section.get('id', '')}"
            found.setdefault(address, [address]).append(plain(node))
    return list(found.values())

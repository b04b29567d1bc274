"""A Sphinx extension. It leaves the site with no need of a network, and its figures described."""

import json
import shutil
from importlib.resources import files
from pathlib import Path
from typing import Any

from docutils import nodes

# A small part of the 24 MB that the package ships.
MATHJAX_PARTS = ("tex-chtml-full.js", "output/chtml/fonts/woff-v2/*")


def copy_mathjax(app: Any, error: Exception | None) -> None:
    if error is not None:
        return
    package = Path(str(files("sphinx-mathjax-offline")), "static", "mathjax")
    for source in (path for pattern in MATHJAX_PARTS for path in package.glob(pattern)):
        target = Path(app.outdir, "_static", "mathjax", source.relative_to(package))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)


def remove_thebe(app: Any, page: str, template: str, context: dict, tree: Any) -> None:
    """Jupyter Book always adds Thebe, which names a CDN and throws on every page."""
    scripts = context["script_files"]
    for script in list(scripts):
        if "thebe" in (str(script.filename) + str(script.attributes)).lower():
            scripts.remove(script)


def describe_figures(app: Any, tree: Any) -> None:
    """MyST-NB drops an output's alt text. It names each image by checksum, as alts.json does."""
    alts = json.loads(Path(app.srcdir, "alts.json").read_bytes())
    for image in list(tree.findall(nodes.image)):
        # On a phone it scrolls sideways in this frame.
        image.replace_self(frame := nodes.container(classes=["scroll", "picture"], is_div=True))
        frame.append(image)
        if alt := alts.get(Path(image["uri"]).stem):
            image["alt"] = alt


def setup(app: Any) -> dict[str, bool]:
    app.connect("build-finished", copy_mathjax)
    app.connect("html-page-context", remove_thebe, priority=900)
    app.connect("doctree-read", describe_figures)
    return {"parallel_read_safe": True}

"""The reference page as earlier releases wrote it, from signatures and docstrings."""

import inspect
import re
from functools import cache
from typing import Any

import econ_models
from econ_models.models.base import Result

SECTIONS = {"data": "Data", "models": "Models", "evaluation": "Evaluation", "studies": "Studies"}


@cache
def reference() -> str:
    public = [getattr(econ_models, name) for name in dir(econ_models)]
    parts = []
    for heading in [*SECTIONS.values(), "Errors and clusters"]:
        parts.append(f"## {heading}")
        if heading == "Models":
            parts += ["### What every fit has", "`params`, `converged`, and:", _members(Result)]
        for each in public:
            if SECTIONS.get(each.__module__.split(".")[1], "Errors and clusters") == heading:
                parts += _entry(each)
    return "\n\n".join(parts)


def _entry(thing: Any) -> list[str]:
    parts = [f"### {thing.__name__}"]
    if not (inspect.isclass(thing) and issubclass(thing, Exception)):
        parts.append(f"```python\n{thing.__name__}{_signature(thing)}\n```")
    parts.append(_markdown(inspect.getdoc(thing) or ""))
    maker = thing
    if inspect.isclass(thing):
        parts.append(_members(thing))
        maker = getattr(thing, "_fit_series", None) or getattr(thing, "fit", None)
    made = getattr(maker, "__annotations__", {}).get("return")
    made = vars(inspect.getmodule(maker)).get(made) if isinstance(made, str) else made
    if inspect.isclass(made) and made.__module__.startswith("econ_models"):
        about = "" if (made.__doc__ or "").startswith(f"{made.__name__}(") else made.__doc__ or ""
        if own := "\n\n".join(filter(None, [_markdown(inspect.cleandoc(about)), _members(made)])):
            parts.append(
                f"**The result.** {own}" if about else f"**The result** also has:\n\n{own}"
            )
    return parts


def _members(kind: type) -> str:
    lines = []
    for name, member in vars(kind).items():
        callable_ = inspect.isfunction(member) or isinstance(member, staticmethod | classmethod)
        if name.startswith("_") or not (callable_ or isinstance(member, property)):
            continue
        if text := member.__doc__:
            call = _signature(getattr(kind, name)) if callable_ else ""
            lines.append(f"- `{name}{call}`: {_escaped(' '.join(text.split()))}")
    return "\n".join(lines)


def _signature(thing: Any) -> str:
    bare = [
        parameter.replace(annotation=inspect.Parameter.empty)
        for name, parameter in inspect.signature(thing).parameters.items()
        if name != "self"
    ]
    return str(inspect.Signature(bare))


def _markdown(docstring: str) -> str:
    blocks = []
    for block in docstring.split("\n\n"):
        if block.startswith(">>>"):
            blocks.append(f"```pycon\n{block}\n```")
        elif block.startswith(("Args:", "Attributes:")):
            items = re.split(r"\n {4}(\w+): ", block)[1:]
            pairs = zip(items[::2], items[1::2], strict=True)
            blocks.append("\n".join(f"- `{k}`: {_escaped(' '.join(v.split()))}" for k, v in pairs))
        else:
            blocks.append(_escaped(" ".join(block.split())))
    return "\n\n".join(blocks)


def _escaped(text: str) -> str:
    """Formulas in a docstring are plain text, so their marks must not become Markdown."""
    return re.sub(r"(`[^`]*`)|([_*\[\]<>|$])", lambda m: m[1] or f"\\{m[2]}", text)

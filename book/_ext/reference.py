"""A Sphinx extension. Formulas in docstrings are plain text, so their marks must not be markup."""

import re
from typing import Any


def escape_formulas(app: Any, kind: str, name: str, thing: Any, _: Any, lines: list[str]) -> None:
    if lines and lines[0].startswith(f"{name.rpartition('.')[2]}("):  # a dataclass's own text
        lines.clear()
    in_example = False
    for number, line in enumerate(lines):
        if not (in_example := line.startswith(">>>") or (in_example and bool(line))):
            lines[number] = re.sub(r"(`[^`]*`)|([*|])", lambda m: m[1] or f"\\{m[2]}", line)


def setup(app: Any) -> dict[str, bool]:
    app.connect("autodoc-process-docstring", escape_formulas, priority=400)
    return {"parallel_read_safe": True}

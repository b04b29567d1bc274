"""A notebook's parameters, read from the one place that declares them: its `parameters` cell.

# What the parameter means. [quick: 500]
graphs: Count = 10_000
"""

import ast
import json
import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import takewhile
from typing import Any

from econ_models.data.reader.text import TRUTH
from econ_models.errors import InputError, listing, unknown

# Notebooks annotate with these, and `_TYPES` gives them their ranges.
Count = int
Natural = int
Probability = float

_TYPES: dict[str, tuple[type, str, Any]] = {
    "int": (int, "a whole number", lambda value: True),
    "Count": (int, "a whole number of at least 1", lambda value: value >= 1),
    "Natural": (int, "a whole number of at least 0", lambda value: value >= 0),
    "float": (float, "a number", math.isfinite),
    "Probability": (float, "a number between 0 and 1", lambda value: 0 < value < 1),
    "bool": (bool, "true or false", lambda value: True),
    "dict": (dict, 'JSON such as {"name": "value"}', lambda value: True),
    "str": (str, "text", lambda value: True),
}


@dataclass(frozen=True)
class Parameter:
    name: str
    annotation: str
    default: Any
    meaning: str
    quick: Any = None

    def convert(self, value: Any) -> Any:
        """`value`, typed or as text, in the declared type."""
        node = ast.parse(self.annotation, mode="eval").body
        try:
            return _convert(os.fspath(value) if isinstance(value, os.PathLike) else value, node)
        except (ValueError, TypeError, OverflowError):
            hint = ""
            if isinstance(value, float) and "str" in self.annotation:
                hint = " With papermill pass it by -r, since -p turns 1390.10 into 1390.1."
            raise InputError(
                f"Parameter '{self.name}' must be {_describe(node)}, not {value!r}.{hint}"
            ) from None

    @property
    def kind(self) -> str:
        return _describe(ast.parse(self.annotation, mode="eval").body)


def declared(cell: str) -> dict[str, Parameter]:
    """The parameters in the source of a `parameters` cell."""
    lines, parameters = cell.splitlines(), {}
    for node in ast.parse(cell).body:
        above = takewhile(lambda line: line.startswith("#"), reversed(lines[: node.lineno - 1]))
        meaning = " ".join(line.lstrip("# ") for line in reversed(list(above)))
        if not (isinstance(node, ast.AnnAssign) and node.value and meaning):
            raise InputError(
                f"Write the parameter `{lines[node.lineno - 1]}` as `name: type = default`, under "
                "a comment that gives its meaning."
            )
        quick = re.search(r"\s*\[quick: (.+)\]$", meaning)
        name = ast.unparse(node.target)
        parameters[name] = Parameter(
            name,
            ast.unparse(node.annotation),
            ast.literal_eval(node.value),
            meaning[: quick.start()] if quick else meaning,
            ast.literal_eval(quick[1]) if quick else None,
        )
    return parameters


def check(parameters: Mapping[str, Parameter], given: Mapping[str, Any]) -> dict[str, Any]:
    """The given values in their declared types. An unknown name is refused."""
    for name in given:
        if name not in parameters:
            raise unknown("parameter", name, parameters)
    return {name: parameters[name].convert(value) for name, value in given.items()}


def _convert(value: Any, node: ast.expr) -> Any:
    if isinstance(node, ast.BinOp):  # X | None
        absent = value is None or str(value).strip().lower() in ("none", "null")
        return None if absent else _convert(value, node.left)
    if isinstance(node, ast.Subscript) and ast.unparse(node.value) == "Literal":
        if value not in _choices(node):
            raise ValueError
        return value
    if isinstance(node, ast.Subscript):  # list[X]
        return [_convert(item, node.slice) for item in _items(value)]
    kind, _, valid = _TYPES[ast.unparse(node)]
    if kind is dict:
        return dict(json.loads(value) if isinstance(value, str) else value)
    if kind is bool:
        converted: Any = TRUTH.get(str(value).strip().lower())
    elif isinstance(value, bool) or (kind is str and not isinstance(value, str | int)):
        converted = None
    else:
        converted = kind(str(value))
    if converted is None or not valid(converted):
        raise ValueError
    return converted


def _items(value: Any) -> list:
    """A list from a list, or from text such as `[1, 2]`, `["a", "b"]` or `a,b`."""
    if not isinstance(value, str):
        return list(value) if isinstance(value, list | tuple | range) else [value]
    text = value.strip()
    if text.startswith("[") and text.endswith("]"):
        try:
            return json.loads(text, parse_float=str)
        except ValueError:
            text = text[1:-1]
    return [item.strip().strip("'\"") for item in re.split("[,،]", text) if item.strip()]


def _choices(node: ast.Subscript) -> tuple:
    choices = ast.literal_eval(node.slice)
    return choices if isinstance(choices, tuple) else (choices,)


def _describe(node: ast.expr) -> str:
    if isinstance(node, ast.BinOp):
        return f"{_describe(node.left)}, or none"
    if isinstance(node, ast.Subscript) and ast.unparse(node.value) == "Literal":
        return f"one of {listing(_choices(node))}"
    if isinstance(node, ast.Subscript):
        return f"a comma-separated list, each item {_describe(node.slice)}"
    if ast.unparse(node) not in _TYPES:
        raise unknown("parameter type", ast.unparse(node), _TYPES)
    return _TYPES[ast.unparse(node)][1]

"""How the file is kept small. assets/handout/loader.js and held.js undo it."""

import base64
import gzip
import json
from functools import partial
from typing import Any

from plotly.io.json import to_json_plotly

_SHORTEST = 100
"""In characters. gzip does better than a reference on a shorter part."""
_compact = partial(json.dumps, separators=(",", ":"))


def packed(value: Any) -> str:
    """JSON in which equal parts stand once, since a series' charts differ in little.

    It is a list that starts with the whole, and {"$": N} stands for the part at N. Rows of numbers count from the
    end, so that they stand together, where gzip finds what they share.
    """
    parts: dict[str, int] = {}
    rows: dict[str, int] = {}

    def text_of(node: Any, in_figure: bool = False) -> str:
        is_row = isinstance(node, list) and not any(isinstance(child, dict | list) for child in node)
        if isinstance(node, dict):
            fields = (
                f"{_compact(key)}:{text_of(child, in_figure or key == 'figure')}"
                for key, child in node.items()
            )
            text = "{" + ",".join(fields) + "}"
        elif isinstance(node, list) and not is_row:
            text = f"[{','.join(text_of(child, in_figure) for child in node)}]"
        elif is_row and in_figure:  # no chart shows a fifth digit
            text = _compact([float(f"{x:.4g}") if isinstance(x, float) and abs(x) < 1e4 else x for x in node])
        else:
            text = _compact(node)
        if len(text) < _SHORTEST:
            return text
        place = rows.setdefault(text, -len(rows) - 1) if is_row else parts.setdefault(text, len(parts) + 1)
        return f'{{"$":{place}}}'

    whole = text_of(json.loads(to_json_plotly(value)))
    return f"[{','.join([whole, *parts, *reversed(rows)])}]"


def compressed(identifier: str, text: str) -> str:
    """An element with gzip in Ascii85, which is 6% shorter than base64. A “v” stands for “<”, which HTML would read."""
    content = gzip.compress(text.encode(), mtime=0)
    digits = base64.a85encode(content, pad=True).decode().replace("z", "!!!!!").replace("<", "v")
    return f'<script id="{identifier}" type="text/plain" data-bytes="{len(content)}">{digits}</script>'

"""JSON in which equal parts stand once, since a series' charts differ in little. assets/handout/held.js unpacks it."""

import json
from typing import Any

from plotly.io.json import to_json_plotly

_SHORTEST = 24
"""In characters. A shorter part would be no longer than a reference to it."""
_LONG_TRACE = 1000


def packed(value: Any) -> str:
    """A list of parts, of which the last is the whole. {"$": N} stands for the part at N."""
    parts: dict[str, int] = {}

    def text_of(node: Any) -> str:
        if isinstance(node, dict):
            text = "{" + ",".join(f"{json.dumps(key)}:{text_of(child)}" for key, child in node.items()) + "}"
        elif isinstance(node, list) and any(isinstance(child, dict | list) for child in node):
            text = f"[{','.join(map(text_of, node))}]"
        elif isinstance(node, list) and len(node) > _LONG_TRACE:  # no screen shows a fourth digit of these
            text = json.dumps(
                [float(f"{x:.3g}") if isinstance(x, float) else x for x in node], separators=(",", ":")
            )
        else:
            text = json.dumps(node, separators=(",", ":"))
        return text if len(text) < _SHORTEST else f'{{"$":{parts.setdefault(text, len(parts))}}}'

    whole = text_of(json.loads(to_json_plotly(value)))
    return f"[{','.join([*parts, whole])}]"

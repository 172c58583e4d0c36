"""The styles and scripts use nothing that Safari 16.0 lacks, since many a student's iPhone stops at iOS 16."""

import re
from pathlib import Path

import pytest

ASSETS = Path(__file__).parents[2] / "assets"

# A pattern for each newer feature, and an example that it must catch.
NEWER_STYLES = {
    r"\b(light-dark|color-mix|round|mod|anchor|calc-size)\(": "a { color: light-dark(red, blue); }",
    r"\b(rgb|hsl|oklch)\(from\b": "a { color: rgb(from red r g b / 0.5); }",
    r":(popover-open|user-valid|user-invalid|open|dir|state|details-content)\b": "a:popover-open { top: 0; }",
    r"@(property|scope|starting-style|view-transition|position-try)\b": "@scope (a) { b { top: 0; } }",
    r"@media[^{]*[<>]": "@media (width <= 600px) { a { top: 0; } }",
    r"&|;[^{};@]*\{": "a { top: 0; b { top: 0; } }",
    r"\b(text-wrap|field-sizing|scrollbar-gutter|content-visibility|anchor-name):": "a { text-wrap: balance; }",
    r"\dr?lh\b": "a { height: 2lh; }",
    r"\{(?![^}]*-webkit-)[^{}]*\b(user-select|backdrop-filter):": "a { user-select: all; }",
    r'(?<!"; )content: "[^"]*" /': 'a::before { content: "x" / ""; }',
    r"\{(?![^}]*display: (grid|flex))[^{}]*align-content: center": "a { align-content: center; }",
}
NEWER_SCRIPTS = {
    r"(show|hide|toggle)Popover|:popover-open": "panel.showPopover()",
    r"\(\?<[=!]": "/(?<=a)b/",
    r"\bstatic \{": "class A { static { } }",
    r"\.(groupBy|withResolvers|fromAsync|canParse|isWellFormed)\(": "Object.groupBy(a, f)",
    r"\.(union|intersection|difference|isSubsetOf)\(": "a.union(b)",
    r"\.(keys|values|entries)\(\)\.(?!next)": "a.keys().map(f)",
    r"requestIdleCallback|checkVisibility|startViewTransition|scrollend": "requestIdleCallback(f)",
    r"ompressionStream|OffscreenCanvas|AbortSignal\.any": "new DecompressionStream('gzip')",
}


@pytest.mark.parametrize(("pattern", "example"), (NEWER_STYLES | NEWER_SCRIPTS).items())
def test_no_asset_uses_a_newer_feature(pattern, example):
    assert re.search(pattern, example)
    found, paths = [], list(ASSETS.rglob("*.css" if pattern in NEWER_STYLES else "*js"))
    assert len(paths) > 10
    for path in paths:
        code = re.sub(r"/\*.*?\*/", "", path.read_text(encoding="utf-8"), flags=re.DOTALL)
        found += [(path.name, match[0]) for match in re.finditer(pattern, code)]
    # The handout cannot do without it. It came in 16.4, which every iPhone with iOS 16 can install.
    assert [one for one in found if one != ("loader.js", "ompressionStream")] == []

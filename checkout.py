"""Makes this folder importable as `svdash`, whatever it is called and whether or not it is installed.

`python checkout.py MODULE` then runs one of its modules, so a job process runs the same code as its parent.
"""

import importlib.util
import runpy
import sys
from pathlib import Path


def register() -> None:
    if "svdash" not in sys.modules:
        spec = importlib.util.spec_from_file_location("svdash", Path(__file__).with_name("__init__.py"))
        assert spec is not None
        sys.modules["svdash"] = importlib.util.module_from_spec(spec)


if __name__ == "__main__":
    register()
    runpy.run_module(sys.argv[1], run_name="__main__")

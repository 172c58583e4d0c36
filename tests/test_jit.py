"""Kernels work whatever state their cache is in. A file in a folder's place stops even root from writing there."""

import os
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import sv_core
from sv_core.kernel_stamp import kernel_stamp

pytestmark = pytest.mark.slow

INNER = "from sv_core.jit import compiled\n@compiled\ndef inner(x):\n    return x + {}\n"
OUTER = "from inner import inner\nfrom sv_core.jit import compiled\n@compiled\ndef outer(x):\n    return inner(x)\n"
READ_ONLY = """
import os, pathlib, tempfile
def refuse(*arguments, **options):
    raise PermissionError
pathlib.Path.touch = refuse
tempfile.TemporaryFile = lambda **options: os._exit(1)  # on Windows it would try for ever
"""


@pytest.fixture
def call(tmp_path):
    """Calls the kernel in a new process, for a user without a home. Gives its value, and whether it was cached."""
    (tmp_path / "inner.py").write_text(INNER.format(1))
    (tmp_path / "outer.py").write_text(OUTER)
    (tmp_path / "file").touch()
    nowhere = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(tmp_path / "file"))

    def run(before=""):
        code = f"{before}\nfrom outer import outer\nprint(outer(1), len(outer.stats.cache_hits))"
        environment = os.environ | nowhere | {"TMPDIR": str(tmp_path)}
        said = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=environment)
        return tuple(map(int, said.split()))

    return run


def test_a_read_only_install_compiles_or_uses_the_kernels_it_came_with(call):
    assert [call(READ_ONLY), call(), call(READ_ONLY)] == [(2, 0), (2, 0), (2, 1)]


@pytest.mark.skipif(os.name == "nt", reason="checks POSIX permissions")
def test_the_last_resort_is_a_temporary_folder_that_only_this_user_can_write(call, tmp_path):
    (tmp_path / "__pycache__").touch()
    assert [call(), call()] == [(2, 0), (2, 1)]
    [folder] = tmp_path.glob("svdash-kernels-*")
    folder.chmod(0o777)
    assert call() == (2, 0)


def test_a_damaged_cache_or_an_edit_to_a_called_kernel_compiles_anew(call, tmp_path):
    call()
    for path in tmp_path.glob("__pycache__/*.nbi"):
        path.write_bytes(b"junk")
    assert [call(), call()] == [(2, 0), (2, 1)]
    (tmp_path / "inner.py").write_text(INNER.format(20))
    assert call() == (21, 0)


PACKAGE = {
    "__init__": "",
    "constants": "import numpy\nSTEP = 1\nSCALE = 2\nDEEP = 3\nTABLE = numpy.zeros(2000)\nUNUSED = 4\n",
    "shapes": "import collections\nPair = collections.namedtuple('Pair', 'a b')\n",
    "lowered": "from .constants import DEEP\ndef plain(x):\n    return x\nHOW = 'add'\n",
    "inner": "import numba\nfrom .constants import STEP, TABLE\n"
    "@numba.njit(fastmath=False)\ndef inner(x):\n    return x + STEP + TABLE[1000] + 0.5\n"
    "def unrelated():\n    return 7\n",
    "outer": "from . import constants\nfrom .inner import inner\nfrom .lowered import plain\nfrom .shapes import Pair\n"
    "def outer(x: Pair):\n    return plain(inner(x.a)) * constants.SCALE\n",
}


@pytest.mark.parametrize(
    ("old", "new", "is_stale"),
    [
        ("STEP = 1", "STEP = 5", True),
        ("SCALE = 2", "SCALE = 5", True),
        ("DEEP = 3", "DEEP = 5", True),
        ("zeros(2000)", "eye(2000)[1000]", True),
        ("'a b'", "'b a'", True),
        ("+ 0.5", "+ 0.7", True),
        ("fastmath=False", "fastmath=True", True),
        ("'add'", "'subtract'", True),
        ("UNUSED = 4", "UNUSED = 5", False),
        ("return 7", "return 8", False),
    ],
)
def test_a_kernel_is_stale_just_when_something_that_it_uses_has_changed(
    tmp_path, monkeypatch, old, new, is_stale
):
    def stamp(folder, edit):
        (folder / "kernels").mkdir(parents=True)
        for name, source in PACKAGE.items():
            (folder / "kernels" / f"{name}.py").write_text(edit(source))
        monkeypatch.syspath_prepend(folder)
        try:
            return kernel_stamp(import_module("kernels.outer").outer, {})
        finally:
            for name in [name for name in sys.modules if name.partition(".")[0] == "kernels"]:
                del sys.modules[name]

    before, after = stamp(tmp_path / "a", str), stamp(tmp_path / "b", lambda source: source.replace(old, new))
    assert (before != after) == is_stale


def test_no_kernel_asks_numba_for_its_cache_itself():
    sources = Path(sv_core.__file__).parent.rglob("*.py")
    assert [p.name for p in sources if "cache=True" in p.read_text(encoding="utf-8")] == ["jit.py"]


UNREACHED = """
import importlib, pkgutil, sv_core
from numba.core.dispatcher import Dispatcher
from svdash.service import precompile

precompile.main()
modules = [importlib.import_module(m.name) for m in pkgutil.walk_packages(sv_core.__path__, "sv_core.")]
kernels = {value for module in modules for value in vars(module).values() if isinstance(value, Dispatcher)}
inner = {name for kernel in kernels for name in kernel.py_func.__code__.co_names}
assert len(kernels) > 10
print(*(kernel.__name__ for kernel in kernels if not kernel.signatures and kernel.__name__ not in inner))
"""


def test_the_image_is_built_with_every_kernel(compiled):
    assert subprocess.check_output([sys.executable, "-c", UNREACHED], text=True).split() == []


@pytest.mark.skipif(os.name == "nt", reason="needs a limit on file size")
def test_a_write_that_fails_never_leaves_the_old_code_running(call, tmp_path):
    call()
    (tmp_path / "inner.py").write_text(INNER.format(20))
    assert call("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))") == (21, 0)
    assert [call(), call()] == [(21, 0), (21, 1)]
    assert len(list(tmp_path.glob("__pycache__/outer*.nbc"))) == 1

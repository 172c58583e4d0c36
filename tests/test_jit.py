"""Kernels work whatever state their cache is in. A file in a folder's place stops even root from writing there."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import sv_core

pytestmark = pytest.mark.slow

INNER = "from sv_core.jit import compiled\n@compiled\ndef inner(x):\n    return x + {}\n"
OUTER = "from inner import inner\nfrom sv_core.jit import compiled\n@compiled\ndef outer(x):\n    return inner(x)\n"
READ_ONLY = """
import tempfile
def refuse(*arguments, **options):
    raise PermissionError
tempfile.TemporaryFile = refuse  # how Numba asks whether a folder is writable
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

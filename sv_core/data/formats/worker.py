"""A script that converts the file on standard input with the named module, for `isolation`."""

import pickle
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path


def main() -> None:
    converter, address_space = sys.argv[1], int(sys.argv[2])
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            if address_space:
                resource.setrlimit(resource.RLIMIT_AS, (address_space, address_space))
    sys.path.insert(0, str(Path(__file__).parents[3]))
    from sv_core.errors import DataError

    try:
        answer = import_module(f"sv_core.data.formats.{converter}").sheets(sys.stdin.buffer.read())
    except DataError as error:
        answer = str(error)
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    main()

"""How a worker and its owner talk: pickles, each after its length."""

import io
import sys
from functools import cache
from types import FunctionType
from typing import IO, Any

import cloudpickle

GREETING = b"dtpbench worker ready\n"


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Also sends the code of modules that were loaded from outside the import path."""

    def reducer_override(self, item: object) -> Any:
        if isinstance(item, type | FunctionType):
            _send_by_value_unless_importable(item.__module__)
        return super().reducer_override(item)


@cache
def _send_by_value_unless_importable(module: str) -> None:
    if module in sys.modules and module != "__main__":
        package = module.partition(".")[0]
        if not any(finder.find_spec(package, None) for finder in sys.meta_path):
            cloudpickle.register_pickle_by_value(sys.modules[module])


def dumps(item: object) -> bytes:
    buffer = io.BytesIO()
    _Pickler(buffer).dump(item)
    return buffer.getvalue()


def send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(8) + message)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes | None:
    """The next message, or `None` if the other side is gone."""
    size = int.from_bytes(pipe.read(8))
    message = pipe.read(size)
    return message if size and len(message) == size else None

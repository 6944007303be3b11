"""Python objects over a pair of pipes."""

import os
from typing import Any

try:
    from _pickle import dumps, loads  # a third of `pickle`'s time to import
except ImportError:
    from pickle import dumps, loads


class Channel:
    """One end of a two-way pipe of Python objects."""

    def __init__(self, incoming: int, outgoing: int) -> None:
        self.incoming, self.outgoing = incoming, outgoing

    def send(self, message: object) -> None:
        body = dumps(message, protocol=-1)
        rest = memoryview(len(body).to_bytes(8) + body)
        while rest:
            rest = rest[os.write(self.outgoing, rest) :]

    def receive(self) -> Any:
        return loads(self._read(int.from_bytes(self._read(8))))

    def _read(self, size: int) -> bytearray:
        data = bytearray()
        while len(data) < size:
            if not (part := os.read(self.incoming, min(size - len(data), 1 << 20))):
                raise EOFError
            data += part
        return data

    def close(self) -> None:
        os.close(self.incoming)
        os.close(self.outgoing)

"""A very small Parsec client: three operations, and direct authentication.

It stands for your client library. It knows nothing of the conformance suite.
"""

import os
import socket
import struct
from io import BytesIO
from typing import BinaryIO, NamedTuple
from urllib.parse import unquote, urlsplit

MAGIC = 0x5EC0A710
PREAMBLE = struct.Struct("<IH")
HEADER = struct.Struct("<HHBQBBBIHIHH")
VERSION_1_0 = 1
CORE_PROVIDER = 0
PING, DESTROY_KEY, GENERATE_RANDOM = 1, 3, 13
VARINT, FIXED_64, DELIMITED, FIXED_32 = 0, 1, 2, 5
MAX_BODY_BYTES = 16 << 20


class Header(NamedTuple):
    version: int = VERSION_1_0
    flags: int = 0
    provider: int = 0
    session: int = 0
    content_type: int = 0
    accept_type: int = 0
    auth_type: int = 0
    body_length: int = 0
    auth_length: int = 0
    opcode: int = 0
    status: int = 0
    reserved: int = 0


class ParsecError(Exception):
    """Any failure of a call."""


class ServiceError(ParsecError):
    """The service answered with a status other than success."""

    def __init__(self, status: int) -> None:
        super().__init__(f"the service answered with status {status}")
        self.status = status


def _varint(number: int) -> bytes:
    if number < 0x80:
        return bytes([number])
    return bytes([number & 0x7F | 0x80]) + _varint(number >> 7)


def _read_exactly(stream: BinaryIO, count: int) -> bytes:
    if count > MAX_BODY_BYTES or len(data := stream.read(count)) < count:
        raise ParsecError("the reply is too large, or is cut short")
    return data


def _read_varint(stream: BinaryIO) -> int:
    number = 0
    for shift in range(0, 70, 7):
        (byte,) = _read_exactly(stream, 1)
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            return number
    raise ParsecError("the reply has a broken number")


def _fields(body: bytes) -> tuple[dict[int, int], dict[int, bytes]]:
    """Splits a protobuf message into its numbers and its byte strings, by field."""
    numbers: dict[int, int] = {}
    strings: dict[int, bytes] = {}
    data = BytesIO(body)
    while data.tell() < len(body):
        field, kind = divmod(_read_varint(data), 8)
        if field == 0 or kind not in (VARINT, FIXED_64, DELIMITED, FIXED_32):
            raise ParsecError("the reply is not protobuf")
        if kind == VARINT:
            numbers[field] = _read_varint(data)
        elif kind == DELIMITED:
            strings[field] = _read_exactly(data, _read_varint(data))
        else:
            _read_exactly(data, 8 if kind == FIXED_64 else 4)
    return numbers, strings


def _read_reply(reply: BinaryIO, opcode: int, provider: int) -> bytes:
    magic, header_size = PREAMBLE.unpack(_read_exactly(reply, PREAMBLE.size))
    if magic != MAGIC or header_size < HEADER.size:
        raise ParsecError("the reply is not a Parsec message")
    header = Header._make(HEADER.unpack_from(_read_exactly(reply, header_size)))
    if (header.version, header.reserved) != (VERSION_1_0, 0):
        raise ParsecError("the reply has another protocol version")
    if header.status != 0:
        raise ServiceError(header.status)
    if (header.opcode, header.provider, header.content_type) != (opcode, provider, 0):
        raise ParsecError("the reply is not the answer to this request")
    return _read_exactly(reply, header.body_length)


class Client:
    def __init__(self, provider: int, application: str | None, timeout: float = 60) -> None:
        default = "unix:/run/parsec/parsec.sock"
        endpoint = urlsplit(os.environ.get("PARSEC_SERVICE_ENDPOINT") or default)
        if endpoint.scheme != "unix" or endpoint.netloc:
            raise ParsecError(f"{endpoint.geturl()} is not of the form unix:/path")
        self._path = unquote(endpoint.path)
        self._provider = provider
        self._application = application
        self._timeout = timeout

    def ping(self) -> tuple[int, int]:
        """Returns the major and minor version of the wire protocol."""
        numbers, _ = _fields(self._call(PING, CORE_PROVIDER, b""))
        return numbers.get(1, 0), numbers.get(2, 0)

    def destroy_key(self, name: str) -> None:
        encoded = name.encode()
        _fields(self._call(DESTROY_KEY, self._provider, b"\x0a" + _varint(len(encoded)) + encoded))

    def generate_random(self, size: int) -> bytes:
        _, strings = _fields(self._call(GENERATE_RANDOM, self._provider, b"\x08" + _varint(size)))
        return strings.get(1, b"")

    def _call(self, opcode: int, provider: int, body: bytes) -> bytes:
        auth = (self._application or "").encode()
        header = Header(
            provider=provider,
            auth_type=0 if self._application is None else 1,
            body_length=len(body),
            auth_length=len(auth),
            opcode=opcode,
        )
        try:
            request = PREAMBLE.pack(MAGIC, HEADER.size) + HEADER.pack(*header) + body + auth
            with socket.socket(socket.AF_UNIX) as connection, connection.makefile("rb") as reply:
                connection.settimeout(self._timeout)
                connection.connect(self._path)
                connection.sendall(request)
                return _read_reply(reply, opcode, provider)
        except (OSError, struct.error) as error:
            raise ParsecError(str(error)) from error

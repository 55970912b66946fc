"""An adapter for tiny_parsec. docs/writing-an-adapter.md walks through it."""

import json
import os
import socket
import traceback
from collections.abc import Callable
from typing import Any

import tiny_parsec
from tiny_parsec import Client, ParsecError, ServiceError

Json = dict[str, Any]


class UnsupportedError(Exception):
    """The client's API has no way to do what the call asks."""


def ping(client: Client, _arguments: Json) -> Json:
    major, minor = client.ping()
    return {"wire_protocol_version_maj": major, "wire_protocol_version_min": minor}


def destroy_key(client: Client, arguments: Json) -> Json:
    client.destroy_key(arguments["key_name"])
    return {}


def generate_random(client: Client, arguments: Json) -> Json:
    return {"random_bytes": client.generate_random(int(arguments["size"])).hex()}


OPERATIONS: dict[str, Callable[[Client, Json], Json]] = {
    "Ping": ping,
    "PsaDestroyKey": destroy_key,
    "PsaGenerateRandom": generate_random,
}


def make_client(setup: Json) -> Client:
    auth = setup["auth"]
    if setup["provider"] == "auto" or auth["type"] not in ("none", "direct"):
        raise UnsupportedError("it needs a provider number, and direct authentication or none")
    if "max_response_bytes" in setup:
        raise UnsupportedError("its limit on replies is fixed")
    os.environ["PARSEC_SERVICE_ENDPOINT"] = setup["endpoint"]
    options = {"timeout": setup["timeout_ms"] / 1000} if "timeout_ms" in setup else {}
    return Client(setup["provider"], auth.get("application"), **options)


class Adapter:
    client: Client

    def answer(self, call: Json) -> Json:
        try:
            operation = OPERATIONS.get(call["operation"])
            if operation is None:
                raise UnsupportedError(f"it has no operation {call['operation']}")
            if "client" in call:
                self.client = make_client(call["client"])
            return {"outcome": "returned", "result": operation(self.client, call["arguments"])}
        except UnsupportedError as error:
            return {"outcome": "unsupported", "message": str(error)}
        except ServiceError as error:
            return {"outcome": "refused", "status": error.status, "message": str(error)}
        except ParsecError as error:
            return {"outcome": "failed", "message": str(error)}
        except Exception as error:
            # Whose bug it is depends on whose code was running.
            files = [frame.filename for frame in traceback.extract_tb(error.__traceback__)]
            outcome = "panicked" if tiny_parsec.__file__ in files else "adapter_error"
            return {"outcome": outcome, "message": repr(error)}


def main() -> None:
    channel = socket.socket(socket.AF_UNIX)
    channel.connect(os.environ["PARSEC_CONFORMANCE_CHANNEL"])

    def send(message: Json) -> None:
        channel.sendall(json.dumps(message).encode() + b"\n")

    if uid := os.environ.get("PARSEC_CONFORMANCE_UID"):
        os.setuid(int(uid))
    library = {"library": "tiny_parsec", "version": "0.1.0"}
    send({"protocol": 1, **library, "operations": list(OPERATIONS), "uid": os.geteuid()})

    adapter = Adapter()
    for line in channel.makefile("rb"):
        call = json.loads(line)
        send({"id": call["id"], **adapter.answer(call)})


if __name__ == "__main__":
    main()

"""A JSON-RPC client for lsrd's socket, written from docs/api.md."""
import collections
import itertools
import json
import socket

NOT_JSON, NOT_A_REQUEST, UNKNOWN_METHOD, BAD_PARAMETERS, REFUSED = -32700, -32600, -32601, -32602, 1


class ApiError(Exception):
    def __init__(self, error):
        super().__init__(error)
        self.code, self.message, self.data = error["code"], error["message"], error.get("data")


def request(method, params=None, **members):
    """One line of the protocol; without id=..., a notification."""
    message = {"jsonrpc": "2.0", "method": method, **members}
    if params is not None:
        message["params"] = params
    return json.dumps(message).encode() + b"\n"


class Client:
    def __init__(self, path, timeout=30):
        self.socket = socket.socket(socket.AF_UNIX)
        try:
            self.socket.connect(str(path))
        except OSError:
            self.socket.close()
            raise
        self.socket.settimeout(timeout)
        self._lines = self.socket.makefile("rb")
        self._ids = itertools.count(1)
        self._events = collections.deque()

    def close(self):
        self._lines.close()
        self.socket.close()

    def read(self):
        """The next message, or None once lsrd has closed the connection."""
        try:
            line = self._lines.readline()
        except ConnectionResetError:
            return None
        return json.loads(line) if line else None

    def _read_or_fail(self):
        message = self.read()
        assert message is not None, "lsrd closed the connection"
        assert message["jsonrpc"] == "2.0"
        return message

    def call(self, method, params=None):
        """Returns the result, or raises ApiError."""
        number = next(self._ids)
        self.socket.sendall(request(method, params, id=number))
        while (answer := self._read_or_fail()).get("method") == "event":
            self._events.append(answer["params"])
        if "error" in answer:
            raise ApiError(answer["error"])
        assert answer["id"] == number
        return answer["result"]

    def do(self, command):
        """Calls a method with its keys and values as words: "add.label in 100 out 300,201"."""
        method, *words = command.split()
        return self.call(method, dict(zip(words[::2], words[1::2], strict=True)))

    def refusal(self, command, params=None):
        """The ApiError of a command, or of a method and its parameters, that must fail."""
        try:
            result = self.do(command) if params is None else self.call(command, params)
        except ApiError as error:
            return error
        raise AssertionError(f"{command} {params or ''} was accepted: {result}")

    def show(self, kinds, match=None):
        """The rows of all pages."""
        params, rows = dict(match or {}), []
        while True:
            page = self.call(f"show.{kinds}", params)
            rows += page["rows"]
            if "next" not in page:
                return rows
            params["after"] = page["next"]

    def row(self, kinds, match=None):
        rows = self.show(kinds, match)
        assert len(rows) == 1
        return rows[0]

    def event(self, *names):
        """The next event with one of these names. Others before it are discarded."""
        while True:
            event = self._events.popleft() if self._events else self._read_or_fail()["params"]
            if event["event"] in names:
                return event

"""A kernel and a jupyter_client, with the steps that most tests share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import zmq
from jupyter_client.manager import KernelManager

PATIENCE = 30  # seconds

Message = dict[str, Any]


class Session:
    def __init__(self, transport: str, folder: Path, key: bytes | None = None) -> None:
        self.log = folder / "kernel.log"
        self.manager = KernelManager(kernel_name="tailbook", transport=transport)
        if transport == "ipc":
            self.manager.ip = str(folder / "k")
        if key is not None:
            self.manager.session.key = key
        self.stderr = self.log.open("w")
        self.manager.start_kernel(stderr=self.stderr)
        self.client = self.manager.client()
        self.client.start_channels(hb=False)
        self.client.wait_for_ready(PATIENCE)
        self.sockets: list[zmq.Socket[bytes]] = []

    def close(self) -> None:
        for socket in self.sockets:
            socket.close(linger=0)
        self.client.stop_channels()
        self.manager.shutdown_kernel(now=True)
        self.stderr.close()

    def connect(self, kind: int, channel: str, **options: int) -> zmq.Socket[bytes]:
        """Opens a further, bare socket to one of the kernel's."""
        socket: zmq.Socket[bytes] = zmq.Context.instance().socket(kind)
        self.sockets.append(socket)
        for name, value in {"rcvtimeo": PATIENCE * 1000, **options}.items():
            setattr(socket, name, value)
        ip, port = self.manager.ip, getattr(self.manager, f"{channel}_port")
        socket.connect(f"tcp://{ip}:{port}" if self.manager.transport == "tcp" else f"ipc://{ip}-{port}")
        return socket

    def send(self, kind: str, channel: str = "shell", **content: Any) -> str:
        message = self.client.session.msg(kind, content)
        getattr(self.client, f"{channel}_channel").send(message)
        return str(message["header"]["msg_id"])

    def reply(self, request: str, channel: str = "shell") -> Message:
        while True:
            message: Message = getattr(self.client, f"get_{channel}_msg")(timeout=PATIENCE)
            if message["parent_header"]["msg_id"] == request:
                return message

    def until(self, request: str, last: Callable[[Message], bool]) -> list[Message]:
        """Reads what a request publishes, up to the first message that is last."""
        read: list[Message] = []
        while not read or not last(read[-1]):
            message = self.client.get_iopub_msg(timeout=PATIENCE)
            if message["parent_header"].get("msg_id") == request:
                read.append(message)
        return read

    def published(self, request: str) -> list[Message]:
        return self.until(request, lambda m: m["content"].get("execution_state") == "idle")

    def ask(self, kind: str, channel: str = "shell", **content: Any) -> tuple[Message, list[Message]]:
        """Gives a request's reply content, and all that it publishes."""
        request = self.send(kind, channel, **content)
        published = self.published(request)
        return self.reply(request, channel)["content"], published

    def run(self, code: str, **options: Any) -> tuple[Message, list[Message]]:
        return self.ask("execute_request", code=code, **options)

    def value(self, code: str) -> str:
        reply, published = self.run(code)
        assert reply["status"] == "ok", reply
        return str(of("execute_result", published)[0]["data"]["text/plain"])

    def spin(self) -> str:
        """Starts a cell that never ends."""
        request = self.send("execute_request", code='fmt.Println("spinning"); for {}')
        self.until(request, lambda m: m["msg_type"] == "stream")
        return request


def of(kind: str, messages: list[Message]) -> list[Message]:
    return [m["content"] for m in messages if m["msg_type"] == kind]


def kinds(messages: list[Message]) -> list[str]:
    return [m["content"].get("execution_state", m["msg_type"]) for m in messages]

"""Send a quick run of the script to the browser in one burst.

Streamlit sends each element as it is made, and the browser renders the whole page again for every few that arrive.
That took longer than the run itself. Nothing is dropped or reordered here, and a slow run still shows its progress.
"""

import asyncio
from contextlib import suppress

from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketDisconnect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

LONGEST_HOLD = 0.25  # seconds
_STATUS_BYTES = 200  # a longer message is no change of status, and need not be parsed


class Bursts:
    """Middleware that holds a session's messages from the start of a run until its end, or for `longest` seconds."""

    def __init__(self, app: ASGIApp, longest: float = LONGEST_HOLD) -> None:
        self._app, self._longest = app, longest

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "websocket":
            await self._app(scope, receive, send)
            return
        outbox = _Outbox(send, self._longest)
        try:
            await self._app(scope, receive, outbox.send)
        finally:
            outbox.stop_holding()


class _Outbox:
    def __init__(self, send: Send, longest: float) -> None:
        self._send, self._longest = send, longest
        self._held: list[Message] = []
        self._timer: asyncio.Task[None] | None = None
        self._sending = asyncio.Lock()

    async def send(self, message: Message) -> None:
        self._held.append(message)
        running = _running(message)
        if running is False or message["type"] != "websocket.send":
            self.stop_holding()
        if self._timer is None:
            # News of the start goes at once: the browser deals with it while the script runs.
            await self._flush()
            if running:
                self._timer = asyncio.create_task(self._time_out())

    def stop_holding(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
            self._timer = None

    async def _time_out(self) -> None:
        await asyncio.sleep(self._longest)
        self._timer = None
        # If the browser has gone, Streamlit finds that out with its next message.
        with suppress(OSError, RuntimeError, WebSocketDisconnect):
            await self._flush()

    async def _flush(self) -> None:
        async with self._sending:
            held, self._held = self._held, []
            for message in held:
                await self._send(message)


def _running(message: Message) -> bool | None:
    """Whether the script is running, if the message says so."""
    payload = message.get("bytes")
    if payload is None or len(payload) > _STATUS_BYTES:
        return None
    parsed = ForwardMsg.FromString(payload)
    return parsed.session_status_changed.script_is_running if parsed.HasField("session_status_changed") else None

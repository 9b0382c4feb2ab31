"""A user of the dashboard without a browser: it speaks Streamlit's websocket protocol, and keeps what is on screen."""

import socket
import time
from typing import Any, Self
from urllib.parse import urlsplit

from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.sync.client import connect

_PATIENCE_SECONDS = 90


class Client:
    """One session. Each action waits for the page to finish, and returns the seconds that it took."""

    def __init__(self, address: str, *, host: str | None = None) -> None:
        """`host` is the name that the user typed, if that is not the one in the address."""
        place = urlsplit(address)
        line = socket.create_connection((place.hostname, place.port))
        line.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        url = f"ws://{host or place.netloc}{place.path}/_stcore/stream"
        self._socket = connect(url, sock=line, max_size=None, open_timeout=_PATIENCE_SECONDS)
        self.session = ""
        self.routes: list[str] = []
        self.theme_colour = ""
        self.refresh_seconds = 0.0  # how often a part of the page asks to be run again; 0 if none does
        self._route, self._page, self._fragment = "", "", ""
        self._screen: dict[tuple[int, ...], tuple[str, Any]] = {}
        self._entries: dict[str, WidgetState] = {}

    def __enter__(self) -> Self:
        self._socket.__enter__()
        return self

    def __exit__(self, *_: object) -> None:
        self._socket.close()

    def go_to(self, route: str, query: str = "") -> float:
        self._route, self._page = route, ""
        return self._run(query=query)

    def enter(self, label: str, value: float | str) -> float:
        """Type a number, or choose from a select box."""
        if isinstance(value, str):
            entry = WidgetState(id=self.find("selectbox", label).id, string_value=value)
        else:
            entry = WidgetState(id=self.find("number_input", label).id, double_value=value)
        self._entries[entry.id] = entry
        return self._run()

    def click(self, label: str) -> float:
        return self._run(WidgetState(id=self.find("button", label).id, trigger_value=True))

    def refresh(self) -> float:
        """What a browser does every `refresh_seconds`."""
        return self._run(fragment=self._fragment)

    def charts(self) -> list[Any]:
        return [part for part in self.shown("bidi_component") if part.component_name == "altcore_chart"]

    def shown(self, kind: str) -> list[Any]:
        """The protobufs of the elements of one kind, such as "bidi_component", in the order of the page."""
        return [element for _, (kind_shown, element) in sorted(self._screen.items()) if kind_shown == kind]

    def find(self, kind: str, label: str) -> Any:
        """The first widget whose label has these words."""
        for widget in self.shown(kind):
            if label in widget.label:
                return widget
        raise LookupError(f"/{self._route} has no {kind} {label!r} among {[w.label for w in self.shown(kind)]}.")

    def errors(self) -> list[str]:
        alerts = [alert.body for alert in self.shown("alert") if alert.format == Alert.ERROR]
        return alerts + [f"Exception: {error.message}" for error in self.shown("exception")]

    def _run(self, *clicks: WidgetState, query: str = "", fragment: str = "") -> float:
        request = BackMsg()
        state = request.rerun_script
        state.page_name, state.query_string = self._route, query
        # Without this, a fragment that reruns the whole page would land on the first one.
        state.page_script_hash = self._page
        state.fragment_id, state.is_auto_rerun = fragment, bool(fragment)
        state.widget_states.widgets.extend([*self._entries.values(), *clicks])
        began = time.perf_counter()
        self._socket.send(request.SerializeToString())
        while not self._take(ForwardMsg.FromString(self._receive())):
            pass
        seconds = time.perf_counter() - began
        present = {getattr(element, "id", None) for _, element in self._screen.values()}
        self._entries = {key: entry for key, entry in self._entries.items() if key in present}
        return seconds

    def _receive(self) -> bytes:
        frame = self._socket.recv(_PATIENCE_SECONDS)
        return frame if isinstance(frame, bytes) else frame.encode()

    def _take(self, message: ForwardMsg) -> bool:
        """Act on a message. True if it ends the run."""
        match message.WhichOneof("type"):
            case "new_session":
                self.session = message.new_session.initialize.session_id
                self.theme_colour = message.new_session.custom_theme.light.primary_color
                if not message.metadata.run.fragment_ids:
                    self._screen, self.refresh_seconds = {}, 0.0
            case "navigation":
                self.routes = [page.url_pathname for page in message.navigation.app_pages]
                self._page = message.navigation.page_script_hash
            case "delta" if kind := message.delta.new_element.WhichOneof("type"):
                self._screen[tuple(message.metadata.delta_path)] = (kind, getattr(message.delta.new_element, kind))
            # The keeper's fragment has a timer too, which never comes due.
            case "auto_rerun" if message.auto_rerun.interval < _PATIENCE_SECONDS:
                self.refresh_seconds, self._fragment = message.auto_rerun.interval, message.auto_rerun.fragment_id
            case "page_not_found":
                raise LookupError(f"There is no page /{self._route}.")
            case "script_finished":
                if message.script_finished == ForwardMsg.FINISHED_WITH_COMPILE_ERROR:
                    raise RuntimeError(f"/{self._route} does not compile.")
                return message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN
        return False

"""The view in a notebook."""

from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from orelab.plots.view.browser import script, static


class LiveView(anywidget.AnyWidget):
    """Its state is the still picture alone, as some tools store that state in the notebook.

    A browser that can draw asks for the script and the scene, and reports where it comes to rest.
    """

    _esm, _css = static("loader.js"), static("view.css")
    still = traitlets.Bytes().tag(sync=True)
    alt = traitlets.Unicode().tag(sync=True)
    identity = traitlets.Unicode().tag(sync=True)  # The stills extension finds the view by this.

    def __init__(self, pack: Callable[[], bytes], moved: Callable[[dict[str, Any]], None]) -> None:
        super().__init__()
        self.identity, self._pack, self._moved = self.model_id, pack, moved
        self.on_msg(self._answer)

    def _answer(self, _: object, message: dict[str, Any], buffers: object) -> None:
        if "pose" in message:
            self._moved(message["pose"])
        else:
            self.send(message, [script().encode(), self._pack()])

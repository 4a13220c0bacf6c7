"""A scene as a browser takes it, and the page that holds one."""

import base64
import dataclasses
import html
import json
import zlib
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from orelab.plots.view.pose import Pose
from orelab.plots.view.scene import Scene

# The policy makes the browser itself refuse any request that the page might make.
_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>{style}</style>
</head>
<body class="orelab-page">
<div class="orelab-view"><img alt="{alt}" src="data:image/png;base64,{still}"></div>
<script type="text/plain" id="scene">{scene}</script>
<script type="module">
{script}
const text = atob(document.getElementById("scene").textContent);
const bytes = new Uint8Array(text.length).map((_, place) => text.charCodeAt(place));
show(document.querySelector(".orelab-view"), bytes);
</script>
</body>
</html>
"""


@cache
def static(name: str) -> str:
    return files(__package__).joinpath("static", name).read_text(encoding="utf-8")


def script() -> str:
    """One module, which exports `show`. The page and the notebook run the same one."""
    return "\n".join(map(static, ["three.min.js", "drawing.js", "marks.js", "viewer.js"]))


def packed(scene: Scene, pose: Pose) -> bytes:
    """A line of JSON and then the arrays that it points to, compressed. viewer.js unpacks it."""
    arrays = bytearray()

    def encoded(thing: Any) -> Any:
        if dataclasses.is_dataclass(thing):
            return vars(thing)
        if thing.dtype == np.float64:  # These are small: the origin, the frame and a grid's axes.
            return thing.tolist()
        row = thing.itemsize * int(np.prod(thing.shape[1:]))
        place = {"array": thing.dtype.name, "start": len(arrays), "rows": len(thing), "row": row}
        # The first bytes of all rows, then the second bytes: like ones together compress better.
        arrays.extend(np.frombuffer(thing.tobytes(), np.uint8).reshape(-1, row).T.tobytes())
        return place

    head = json.dumps({"scene": scene, "pose": pose}, default=encoded, allow_nan=False)
    return zlib.compress(head.encode() + b"\n" + arrays, 1)


def page(scene: Scene, pose: Pose, still: bytes, alt: str) -> str:
    return _PAGE.format(
        title=html.escape(scene.title or "3D view"),
        alt=html.escape(alt),
        style=static("view.css"),
        still=base64.b64encode(still).decode(),
        scene=base64.b64encode(packed(scene, pose)).decode(),
        script=script(),
    )

"""Opens flowgraphs in the real Companion, and prints as JSON where it draws their blocks."""

import json
import os
import sys
from pathlib import Path

import cairo
import gi
import numpy as np
from gi.repository import GLib
from gnuradio import gr

POINTS_ON_A_WIRE = 50


def points_of(wire):
    """Companion draws a Bézier curve between a stub at each port."""

    def beside(port, pixels):
        outwards = -1 if port.is_sink != (port.rotation == 180) else 1
        return np.add(port.connector_coordinate_absolute, (outwards * pixels, 0))

    source, sink = wire.source_port, wire.sink_port
    controls = beside(source, 15), beside(source, 50), beside(sink, 50), beside(sink, 15)
    t = np.linspace(0, 1, POINTS_ON_A_WIRE)
    weights = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3
    return (np.transpose(weights) @ controls).tolist()


def drawing_of(graph):
    context = cairo.Context(cairo.ImageSurface(cairo.FORMAT_RGB24, 1, 1))
    graph.update_elements_to_draw()
    graph.create_labels(context)
    graph.create_shapes()
    boxes = {}
    for block in graph.blocks:
        x, y = block.coordinate
        ports = [port.get_extents() for port in block.active_ports()]
        left, right = min([0, *(p[0] for p in ports)]), max([block.width, *(p[2] for p in ports)])
        boxes[block.name] = [x + left, y, x + right, y + block.height]
        if block.comment:
            boxes[f"{block.name}'s comment"] = block.get_extents_comment()
    wires = [
        {"ends": [wire.source_block.name, wire.sink_block.name], "points": points_of(wire)}
        for wire in graph.connections
    ]
    return {"boxes": boxes, "wires": wires, "errors": graph.get_error_messages()}


def report(application):
    try:
        pages = application.main_window.get_pages()
        for page in pages:  # Companion checks only the page in front.
            page.flow_graph.rewrite()
            page.flow_graph.validate()
        drawings = {Path(page.file_path).stem: drawing_of(page.flow_graph) for page in pages}
        print("\n" + json.dumps(drawings), flush=True)
    except Exception:
        sys.excepthook(*sys.exc_info())
        os._exit(1)
    os._exit(0)


def open_companion(files, when_open):
    gi.require_version("Gtk", "3.0")
    gi.require_version("PangoCairo", "1.0")
    from gnuradio.grc.gui.Platform import Platform  # isort: skip
    from gnuradio.grc.gui.Application import Application  # It loads only after the platform.

    versions = gr.major_version(), gr.api_version(), gr.minor_version()
    platform = Platform(
        version=gr.version(), version_parts=versions, prefs=gr.prefs(), install_prefix=gr.prefix()
    )
    platform.build_library()
    application = Application(files, platform)
    GLib.idle_add(when_open, application)
    application.run()


if __name__ == "__main__":
    open_companion(sys.argv[1:], report)

"""Edits a flowgraph through the very model that Companion and grcc use."""

import importlib.util

CHANNEL = "chanlab_fading_channel"


class Editor:
    def __init__(self, platform, folder):
        self.platform, self.folder = platform, folder
        self.graph = platform.make_flow_graph()
        self.graph.grc_file_path = str(folder / "edited.grc")
        self.set(self.graph.options_block, id="edited", generate_options="no_gui")
        self.place("variable", "samp_rate", value=1e6)

    def set(self, block, **fields):
        for name, value in fields.items():
            block.params[name].set_value(value)
        for _ in range(2):  # the first loads a new block's imports
            self.graph.rewrite()
        self.graph.validate()
        return block

    def place(self, key, name, /, **fields):
        return self.set(self.graph.new_block(key), id=name, **fields)

    def place_wired_channel(self, **fields):
        channel = self.place(CHANNEL, "channel", **fields)
        for index, port in enumerate(streams(channel.active_sinks)):
            self.graph.connect(self.place("blocks_null_source", f"in{index}").sources[0], port)
        for index, port in enumerate(streams(channel.active_sources)):
            sink = self.place("blocks_null_sink", f"out{index}", vlen=port.vlen)
            self.graph.connect(port, sink.sinks[0])
        return self.set(channel)

    def build(self):
        """The flowgraph that its generated code makes."""
        assert self.graph.get_error_messages() == []
        generator = self.platform.Generator(self.graph, str(self.folder))
        generator.write()
        return module_at(self.folder / "edited.py").edited()


def module_at(file):
    spec = importlib.util.spec_from_file_location(file.stem, file)
    module = importlib.util.module_from_spec(spec)
    exec(compile(file.read_text(), file, "exec"), vars(module))  # Cached code could be stale.
    return module


def streams(ports):
    return [port for port in ports if port.domain == "stream"]


def complaints(block):
    return " ".join(text for element, text in block.iter_error_messages() if element is block)

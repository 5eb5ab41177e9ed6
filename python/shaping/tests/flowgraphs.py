# SPDX-License-Identifier: GPL-3.0-or-later
"""Builds flowgraphs from fresh blocks in GRC's own platform, as someone who drags them would.

The functions at the end make the obvious flowgraphs. Each has its blocks placed on the canvas, so
that canvas.py can draw what Flowgraph.save() writes.
"""

import runpy
import tempfile
from functools import lru_cache
from pathlib import Path
from unittest import mock

from gnuradio import gr
from gnuradio.grc.core.platform import Cache, Platform
from support import IN_CONDA

OUR_BLOCKS = Path(__file__).resolve().parents[3] / "grc"
STOCK_BLOCKS = """options variable analog_const_source_x blocks_file_sink blocks_stream_to_streams
    blocks_file_source blocks_float_to_char blocks_float_to_complex blocks_message_debug
    blocks_message_strobe blocks_pack_k_bits_bb blocks_unpack_k_bits_bb digital_chunks_to_symbols
    fec_extended_decoder fec_extended_encoder""".split()
COLUMN, ROW = 280, 152  # pixels of the canvas


@lru_cache(maxsize=None)
def platform():
    """With few of the stock blocks, since loading all takes seconds."""
    patched = {"install_prefix": gr.prefix()} if IN_CONDA else {}  # only conda-forge's GRC has it
    made = Platform(version=gr.version(), prefs=gr.prefs(), **patched,
                    version_parts=(gr.major_version(), gr.api_version(), gr.minor_version()))
    stock = [path for folder in made.config.block_paths for path in Path(folder).rglob("*.yml")
             if path.name.endswith(".domain.yml") or path.name.split(".")[0] in STOCK_BLOCKS]
    with tempfile.TemporaryDirectory() as folder, \
            mock.patch(f"{Platform.__module__}.Cache",
                       lambda _, **options: Cache(f"{folder}/cache.json", **options)):
        made.build_library([*map(str, stock), str(OUR_BLOCKS)])
    return made


def port(ports, which):
    """By its number, or by the name of a message port."""
    return ports[which] if isinstance(which, int) else {each.key: each for each in ports}[which]


class Flowgraph:
    """Blocks are known by their IDs, and fields by their keys."""

    def __init__(self, title):
        self.grc = platform().make_flow_graph()
        self.place(self.grc.options_block, 0, 0)
        self.fill(self.grc.options_block, id=title.lower().replace(" ", "_"), title=title,
                  generate_options="no_gui", run_options="run")
        self.wires = []
        self.definitions = 0

    @staticmethod
    def place(block, column, row, rotation=0):
        block.states.update(coordinate=(8 + int(COLUMN * column), 8 + ROW * row),
                            rotation=rotation, state="enabled")

    @staticmethod
    def fill(block, /, **fields):
        for key, value in fields.items():
            block.params[key].set_value(value)

    def __getitem__(self, name):
        return self.grc.get_block(name)

    def add(self, name, key, at, rotation=0, /, **fields):
        """`key` is the type of the block; ours need no prefix. `at` is a column and a row."""
        key, = (each for each in (key, f"shaping_{key}") if each in platform().blocks)
        block = self.grc.new_block(key)
        self.fill(block, id=name, **fields)
        self.place(block, *at, rotation)
        return self

    def define(self, name, key, /, **fields):
        """Adds one of our definitions to the top row."""
        self.definitions += 1
        return self.add(name, f"variable_shaping_{key}", (self.definitions, 0), **fields)

    def set(self, *names, **fields):
        for name in names:
            self.fill(self[name], **fields)
        return self

    def wire(self, source, sink, source_port=0, sink_port=0):
        self.wires.append((source, sink, source_port, sink_port))
        return self

    def link(self, sender, receiver):
        """Wires the file "in" through both lists of (ID, type, fields) to the file "out".

        The sender runs to the right, and the receiver back to the left below it.
        """
        sender = [("source", "blocks_file_source", dict(file="in", type="byte", repeat="False")),
                  *sender]
        receiver = [*receiver, ("sink", "blocks_file_sink", dict(file="out", type="byte"))]
        right = max(len(sender), len(receiver)) - 1
        for column, (name, key, *fields) in enumerate(sender):
            self.add(name, key, (column, 1), **dict(*fields))
        for column, (name, key, *fields) in enumerate(receiver):
            self.add(name, key, (right - column, 2), 180, **dict(*fields))
        names = [name for name, *_ in sender + receiver]
        for source, sink in zip(names, names[1:]):
            self.wire(source, sink)
        return self

    def errors(self):
        """What GRC shows, by the ID of the block. It removes the wires of hidden ports."""
        self.grc.connections.clear()
        self.grc.rewrite()
        for source, sink, source_port, sink_port in self.wires:
            self.grc.connect(port(self[source].sources, source_port),
                             port(self[sink].sinks, sink_port))
        self.grc.rewrite()
        self.grc.validate()
        found = {}
        for element, message in self.grc.iter_error_messages():
            block = element.sink_block if element.is_connection else (
                element if element.is_block else element.parent_block)
            found[block.name] = found.get(block.name, "") + message + "\n"
        return found

    def save(self, path):
        self.errors()
        platform().save_flow_graph(str(path), self.grc)

    def generate(self, folder):
        """The top block of the Python that GRC generates. The flowgraph must be valid."""
        self.grc.grc_file_path = str(Path(folder) / "flowgraph.grc")
        generator = platform().Generator(self.grc, str(folder))
        generator.write()
        return runpy.run_path(generator.file_path)[self.grc.get_option("id")]()


UNPACK = ("unpack", "blocks_unpack_k_bits_bb", dict(k="8"))
PACK = ("pack", "blocks_pack_k_bits_bb", dict(k="8"))
CHANNEL, LLRS = ("channel", "binary_channel"), ("llrs", "llr_prior")


def building_block(matcher="ghc_matcher"):
    """The paper's: the check bits go round the channel."""
    graph = Flowgraph("Building block").link(
        [UNPACK, ("matcher", matcher), ("encoder", "ldpc_encoder", dict(split="True")), CHANNEL],
        [LLRS, ("decoder", "bp_decoder", dict(known_checks="True")), ("dematcher", "dematcher"),
         PACK]).wire("encoder", "decoder", 1, 1)
    graph.place(graph["channel"], 4.5, 1)  # room for the wire of the check bits
    graph.place(graph["llrs"], 4.5, 2, 180)
    return graph


def coded_link():
    return Flowgraph("Coded link").link(
        [UNPACK, ("encoder", "ldpc_encoder"), CHANNEL],
        [LLRS, ("decoder", "bp_decoder"), PACK])


def matcher_alone(matcher):
    return Flowgraph("Matching").link([UNPACK, ("matcher", matcher)],
                                      [("dematcher", "dematcher"), PACK])


def chain():
    return Flowgraph("Chain").link([("framer", "bootstrap_framer"), CHANNEL],
                                   [LLRS, ("deframer", "bootstrap_deframer")])


def duration_modem():
    return Flowgraph("Duration modem").link(
        [("framer", "bootstrap_framer"), ("modulator", "duration_modulator")],
        [("demodulator", "duration_demodulator"), ("deframer", "bootstrap_deframer")])


def qam_symbols():
    return Flowgraph("QAM symbols").link([("framer", "qam_framer")], [("deframer", "qam_deframer")])


def qam_modem():
    return Flowgraph("QAM modem").link(
        [("framer", "qam_framer"), ("modulator", "qam_modulator")],
        [("demodulator", "qam_demodulator"), ("deframer", "qam_deframer")])


def air_link():
    return Flowgraph("Air link").link([("transmitter", "transmitter"), ("air", "air_channel")],
                                      [("receiver", "receiver")])

# SPDX-License-Identifier: GPL-3.0-or-later
"""Spells out the fields of our GRC blocks, for their templates.

GRC's C++ variables can only be numbers, strings and containers. So codes, matchers and formats are
written out where they are used, as they evaluate when the flowgraph is generated.
"""

import json
import os
import re
from functools import lru_cache
from typing import Any, List, Tuple

import numpy as np

from . import (chain_format, channel_model, choose_link, ldpc_code, matcher, nr_transport_block,
               qam_format, symbol_matcher)

# What the Code "default" stands for: a DVB-S2 code that works on a new Binary Channel.
# The keys are the schemes, and whether a coder's check bits have their own port.
DEFAULT_CODES = {"bootstrap": "dvbs2-3/4", "sparse-dense": "dvbs2-3/5", "uniform": "dvbs2-3/5",
                 "True": "dvbs2-3/4", "False": "dvbs2-3/5"}


def code_of(value: Any, use: str) -> Any:
    """The value of a Code field, with "default" resolved for a key of DEFAULT_CODES."""
    return DEFAULT_CODES.get(use, "dvbs2-3/4") if value == "default" else value


def code_label(value: Any, use: str) -> str:
    return f"Code ({code_of(value, use)})" if value == "default" else "Code"


def python_code(field: Any, use: str) -> str:
    return repr(code_of(field(), use)) if field() == "default" else str(field)


def literal(value: Any) -> str:
    if value is None:
        return "nullptr"
    if isinstance(value, ldpc_code):
        if not ldpc_code._is_built_in(value.name) and not os.path.exists(value.name):
            raise ValueError("C++ output needs a code's name or file; save it with code.alist()")
        return f"shaping::ldpc_code::make({literal(value.name)})"
    if isinstance(value, (list, tuple, np.ndarray)):
        return f"{{{', '.join(map(literal, value))}}}"
    if isinstance(value, symbol_matcher):
        return f"shaping::symbol_matcher::make({literal(value._recipe())})"
    if isinstance(value, qam_format):
        settings = (value.modulation, value.rate, value.code, value.scheme,
                    value.amplitude_matcher, value.block_length, value.blocks, value.peak_limit_db)
        return f"shaping::qam_format::make({', '.join(map(literal, settings))})"
    if isinstance(value, nr_transport_block):
        sizes = (value.size, value.rate, value.bits_per_symbol, value.layers, value.buffer_bits)
        return f"shaping::nr_transport_block::make({', '.join(map(literal, sizes))})"
    if isinstance(value, matcher):
        return f"shaping::{type(value).__name__}::make({value.target_p_one}, {value.block_length})"
    if isinstance(value, chain_format):
        parts = (value.code, value.matcher, value.scheme, value.blocks, value.ur_code,
                 value.version)
        return f"shaping::chain_format::make({', '.join(map(literal, parts))})"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else str(value)


def argument(field: Any) -> str:
    """A field is its text, and gives its value when called. A variable's name stays a name."""
    if field in ("True", "False"):
        return str(field).lower()
    # So does arithmetic that means the same in both languages, and then follows its variables.
    differs = re.search(r"[A-Za-z_]\w*\s*[.([]|\*\*|[^-+*()\w. ]| if ", field)
    return str(field) if isinstance(field(), (int, float)) and not differs else literal(field())


def cpp(*fields: Any) -> str:
    return ", ".join(map(argument, fields))


def cpp_optional(field: Any) -> str:
    return "std::nullopt" if field == "None" or field() is None else argument(field)


def cpp_code(field: Any, use: str) -> str:
    return literal(ldpc_code(code_of(field(), use)))


def channel_call(kind: str, epsilon: Any, epsilon_zero: Any, snr_db: Any,
                 ones: Any) -> Tuple[str, List[Any]]:
    return {"symmetric": ("binary_symmetric", [epsilon]),
            "asymmetric": ("binary_asymmetric", [epsilon_zero, epsilon]),
            "on_off": ("on_off", [snr_db, ones])}[kind]


def channel_of(kind: str, epsilon: float, epsilon_zero: float, snr_db: float, ones: float,
               durations: Tuple[float, float]) -> channel_model:
    name, arguments = channel_call(kind, epsilon, epsilon_zero, snr_db, ones)
    model: channel_model = getattr(channel_model, name)(*arguments, durations)
    return model


def python_channel(*fields: Any) -> str:
    """From the fields of channel_call(), and optionally the two durations."""
    name, arguments = channel_call(*fields[:5])
    durations = f", ({', '.join(fields[5:])})" if fields[5:] else ""
    return f"shaping.channel_model.{name}({', '.join(arguments)}{durations})"


def cpp_channel(*fields: Any) -> str:
    name, arguments = channel_call(*fields[:5])
    durations = f", {{double({cpp(fields[5])}), double({cpp(fields[6])})}}" if fields[5:] else ""
    return f"shaping::channel_model::{name}({cpp(*arguments)}{durations})"


@lru_cache(maxsize=16)
def automatic_link(kind: str, epsilon: float, epsilon_zero: float, snr_db: float, w0: float,
                   w1: float, payload_bytes: int, max_chain: int) -> chain_format:
    """GRC evaluates its variables again after every click."""
    return choose_link(channel_of(kind, epsilon, epsilon_zero, snr_db, 0.5, (w0, w1)),
                       payload_bytes=payload_bytes or None, max_chain=max_chain or None).format

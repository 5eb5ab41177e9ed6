# SPDX-License-Identifier: GPL-3.0-or-later
"""Spells the fields of our GRC blocks in C++, for their cpp_templates.

GRC's C++ variables can only be numbers, strings and containers. So codes, matchers and formats are
written out where they are used, as they evaluate when the flowgraph is generated.
"""

import json
import os
import re
from typing import Any

from . import chain_format, ldpc_code, matcher


def literal(value: Any) -> str:
    if isinstance(value, ldpc_code):
        if value.name not in ldpc_code.names() and not os.path.exists(value.name):
            raise ValueError("C++ output needs a code's name or file; save it with code.alist()")
        return f"shaping::ldpc_code::make({literal(value.name)})"
    if isinstance(value, matcher):
        return f"shaping::{type(value).__name__}::make({value.target_p_one}, {value.block_length})"
    if isinstance(value, chain_format):
        parts = (value.code, value.matcher, value.scheme, value.blocks, value.ur_code)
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

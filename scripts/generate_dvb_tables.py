#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Print lib/ldpc/families/dvb_tables.cc, by probing GNU Radio's DVB encoder.

A single 1 among the data bits flips the accumulator at each of its addresses, so the addresses
are the places where neighbouring check bits differ. Pipe the output through clang-format.
"""

from typing import Iterator, List, NamedTuple

import numpy as np
from gnuradio import blocks, dtv, gr

GROUP = 360
LENGTH = {"NORMAL": 64800, "MEDIUM": 32400, "SHORT": 16200}


class Code(NamedTuple):
    name: str
    size: str
    rate: str
    k: int
    checks: int
    puncture_period: int = 0
    punctured: int = 0


def family(prefix: str, size: str, rates: str) -> Iterator[Code]:
    """Codes from a list of 'a/b', or of 'a/b=k' where the name is not the true rate."""
    n = LENGTH[size]
    for entry in rates.split():
        rate, _, given = entry.partition("=")
        a, b = map(int, rate.split("/"))
        k = int(given) if given else n * a // b
        yield Code(f"{prefix}-{rate}", size, f"C{a}_{b}", k, n - k)


CODES = [
    *family("dvbs2", "NORMAL", "1/4 1/3 2/5 1/2 3/5 2/3 3/4 4/5 5/6 8/9 9/10"),
    *family("dvbs2-short", "SHORT",
            "1/4=3240 1/3 2/5 1/2=7200 3/5 2/3 3/4=11880 4/5=12600 5/6=13320 8/9"),
    Code("dvbs2x-2/9", "NORMAL", "C2_9_VLSNR", 14400, 50400, 15, 3240),
    *family("dvbs2x", "NORMAL",
            "13/45 9/20 90/180 96/180 11/20 100/180 104/180 26/45 18/30 28/45 23/36 116/180 "
            "20/30 124/180 25/36 128/180 13/18 132/180 22/30 135/180 140/180 7/9 154/180"),
    Code("dvbs2x-medium-1/5", "MEDIUM", "C1_5_MEDIUM", 5840, 25920, 25, 980),
    Code("dvbs2x-medium-11/45", "MEDIUM", "C11_45_MEDIUM", 7920, 24480, 15, 1620),
    Code("dvbs2x-medium-1/3", "MEDIUM", "C1_3_MEDIUM", 10800, 21600, 13, 1620),
    *family("dvbs2x-short", "SHORT", "11/45 4/15 14/45 7/15 8/15 26/45 32/45"),
]


def encode(code: Code, data: np.ndarray) -> np.ndarray:
    encoder = dtv.dvb_ldpc_bb(dtv.STANDARD_DVBS2, getattr(dtv, f"FECFRAME_{code.size}"),
                              getattr(dtv, code.rate), dtv.MOD_OTHER)
    sink = blocks.vector_sink_b()
    graph = gr.top_block()
    graph.connect(blocks.vector_source_b(data), encoder, sink)
    graph.run()
    return np.array(sink.data(), dtype=np.int8)


def addresses(code: Code, last_bit: int) -> List[int]:
    """The table row of the group that ends at data bit last_bit.

    The end of a group is probed because shortening removes its start. A punctured check bit
    hides an address, but not from three neighbouring data bits.
    """
    step = code.checks // GROUP
    sent = np.ones(code.checks, dtype=bool)
    sent[np.arange(code.punctured) * code.puncture_period] = False
    row = set()
    for back in range(3 if code.punctured else 1):
        data = np.zeros(code.k, dtype=np.uint8)
        data[last_bit - back] = 1
        checks = np.full(code.checks, np.nan)
        checks[sent] = encode(code, data)[code.k:]
        for place in np.flatnonzero(np.abs(np.diff(checks, prepend=0)) == 1):
            row.add(int(place - (GROUP - 1 - back) * step) % code.checks)
    return sorted(row)


def main() -> None:
    print("// SPDX-License-Identifier: GPL-3.0-or-later")
    print("// Address tables of ETSI EN 302 307-1 and -2.")
    print("// Written by scripts/generate_dvb_tables.py; do not edit.")
    print('#include "ldpc/families/dvb_tables.h"\n\nnamespace gr::shaping {\n')
    print("const std::vector<dvb_table>& dvb_tables() {")
    print("static const auto& tables = *new std::vector<dvb_table>{")
    for code in CODES:
        rows = [addresses(code, bit) for bit in range((code.k - 1) % GROUP, code.k, GROUP)]
        text = "".join(" ".join(map(str, row)) + "; " for row in rows)
        print(f'{{"{code.name}", {code.k}, {code.checks}, {code.puncture_period}, '
              f'{code.punctured},\n"{text.strip()}"}},')
    print("};\nreturn tables;\n}\n\n} // namespace gr::shaping")


if __name__ == "__main__":
    main()

# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure where the built-in codes start to fail, for lib/link, and print the fit as C++.

Usage: PYTHONPATH=build/python /usr/bin/python3 scripts/calibrate_codes.py FOLDER \\
           > lib/link/thresholds.cc
FOLDER keeps the measurements, which take ten minutes on one core.

A frame's load is its doubt, the sum of H(X|Y) over its bits, over the most that the code settles.
It fails with the probability Q(2 (1 - sqrt(load)) / width). lib/link/thresholds.h says what the
limit and the width depend on. Each code meets random channels and shares of ones, in a staircase
across its waterfall and a longer run at its foot, and all counts are fitted at once.
"""

import json
import sys
from pathlib import Path
from typing import Callable, Dict, Iterator, List, Tuple

import numpy as np
from gnuradio import shaping
from gnuradio.shaping import channel_model as Model
from gnuradio.shaping import shaping_python as native
from scipy import optimize, special

ANCHORS = (7, 12, 20, 32, 50, 76, 110, 145, 180)
LENGTHS = {"16k": 110, "64k": 130, "256k": 24, "1m": 5}  # and how many members of each to measure
CHANNELS_PER_NOISY_CODE = 8
UNEXPLAINED = 2e-5  # variance that the fit would hide in its terms; also in code_model.cc
LEFT_OUT = {"dvbs2-2/3"}  # it has codewords of weight 9

Row = Dict[str, float]


def channel_kind(number: int, random: np.random.Generator) -> Callable[[float], Model]:
    """From a noise between 0 and 1."""
    skew = random.uniform(0.02, 0.4)
    return (lambda noise: Model.binary_symmetric(noise / 2),
            lambda noise: Model.bpsk(20 * np.log10(3 * (1 - noise))),
            lambda noise: Model.binary_asymmetric(0, noise),
            lambda noise: Model.binary_asymmetric(noise * skew / (1 + skew), noise / (1 + skew))
            )[number % 4]


def describe(code: shaping.ldpc_code, known: bool, channel: Model, p_one: float) -> Row:
    data, checks = native._doubt(channel, p_one), native._doubt(channel, 0.5)
    m = code.n - code.k
    noisy = 0 if known else m
    total = code.k * data[0] + noisy * checks[0]
    return {"k": code.k, "m": m, "doubt": total / m,
            "spread": (code.k * data[1] + noisy * (checks[1] + checks[2])) / total**2,
            "evenness": (code.k * data[0] * data[3] + noisy * checks[0] * checks[3]) / total,
            "imbalance": (checks[0] - data[0]) / (checks[0] + data[0])}


def measure(name: str, number: int) -> Iterator[Row]:
    random = np.random.default_rng([number, *name.encode()])
    code, known = shaping.ldpc_code(name), name.startswith("syndrome")
    kind = channel_kind(number, random)

    def at(doubt: float) -> Tuple[Model, Row]:
        channel = kind(optimize.brentq(
            lambda noise: describe(code, known, kind(noise), p_one)["doubt"] - doubt, 1e-5, 0.999))
        return channel, describe(code, known, channel, p_one)

    while True:
        p_one = 0.5 if number // 4 % 2 == 0 and not known else special.expit(random.uniform(-3, 1))
        if describe(code, known, kind(0.999), p_one)["doubt"] > 1.1 and (
                known or at(0.9)[1]["imbalance"] < 0.75):
            break
    engine = native._simulation(code, shaping.ccdm_matcher(p_one, code.k), known, 200, 1)

    def run(doubt: float, frames: int) -> Row:
        channel, row = at(doubt)
        trials = engine.run(channel, int(random.integers(2**32)), 0, 1, frames)
        return {**row, "frames": frames, "errors": float(trials["frame_errors"].sum())}

    doubt = 0.7 if known and code.k > 15 * (code.n - code.k) else 0.88
    width = np.sqrt(at(doubt)[1]["spread"] + 1e-5)
    for step in (0.06, 0.05, 0.04, 0.03, 0.02, 0.012, 0.008, *[width] * 6):
        row = run(doubt, 4 if step == width and code.k < 2**18 else 1)
        doubt = min(doubt * np.exp(step * (1 - 2 * row["errors"] / row["frames"])), 1.05)
        yield row
    yield run(doubt * np.exp(-2.2 * width), max(2**23 // code.n, 16))


def jobs() -> Iterator[Tuple[str, int]]:
    for length, count in LENGTHS.items():
        for number, rows in enumerate(np.linspace(7**0.5, 180**0.5, count)**2):
            yield f"syndrome-{length}-{round(rows)}", number
    for name in shaping.ldpc_code.names():
        if name.startswith("dvb") and name not in LEFT_OUT:
            yield from ((name, number) for number in range(CHANNELS_PER_NOISY_CODE))


def measurements(folder: Path) -> Iterator[Tuple[str, Row]]:
    for name, number in jobs():
        path = folder / f"{name.replace('/', '_')}.{number}.json"
        if not path.exists():
            path.write_text(json.dumps(list(measure(name, number))))
        yield from ((name, row) for row in json.loads(path.read_text()))


def fit(rows: List[Row], design: np.ndarray,
        restraint: np.ndarray) -> Tuple[np.ndarray, np.ndarray]:
    """Terms and width by maximum likelihood. design @ terms is the logarithm of each row's limit,
    and the squares of restraint @ terms are a penalty."""
    doubt, spread, k, m, frames, errors = (
        np.array([row[key] for row in rows])
        for key in ("doubt", "spread", "k", "m", "frames", "errors"))
    # The frames of one long run share their model error, and so count for less.
    weight = np.minimum(40 / frames, 1)

    def deviances(limit: np.ndarray, width: np.ndarray) -> np.ndarray:
        load = doubt / np.exp(limit)
        z = 2 * (1 - load**0.5) / np.sqrt(width @ [spread * load, 1 / m, (k / m)**2] + UNEXPLAINED)
        seen = errors / frames
        excess = (special.xlogy(seen, seen) + special.xlogy(1 - seen, 1 - seen)
                  - seen * special.log_ndtr(-z) - (1 - seen) * special.log_ndtr(z))
        return np.asarray(np.sign(special.ndtr(-z) - seen)
                          * np.sqrt(2 * weight * frames * np.maximum(excess, 0)))

    def residuals(x: np.ndarray) -> np.ndarray:
        return np.r_[deviances(design @ x[3:], np.exp(x[:3])), restraint @ x[3:]]

    first = np.linalg.lstsq(np.r_[design, restraint / 300],
                            np.r_[np.log(doubt), np.zeros(len(restraint))], rcond=None)[0]
    best = optimize.least_squares(residuals, np.r_[0, -1, -12, first], x_scale="jac").x
    return best[3:].reshape(-1, 4), np.exp(best[:3])


def fit_syndrome_codes(rows: List[Row]) -> Tuple[np.ndarray, np.ndarray]:
    """The terms run straight from anchor to anchor, in the logarithm of the rows."""
    unit = np.eye(len(ANCHORS))
    design = [np.kron([np.interp(np.log(256 * row["m"] / row["k"]), np.log(ANCHORS), one)
                       for one in unit],
                      [1, row["evenness"], row["evenness"]**2, (2**14 / row["k"])**(2 / 3)])
              for row in rows]
    bends = np.kron(np.diff(unit, 2, axis=0), np.diag([20, 50, 50, 200]))
    return fit(rows, np.array(design), bends)


def fit_noisy_codes(names: List[str], rows: List[Tuple[str, Row]]) -> Tuple[np.ndarray, np.ndarray]:
    """Each code has its own terms. All but the first are drawn to those of like rates."""
    unit = np.eye(len(names))
    design = [np.kron(unit[names.index(name)],
                      [1, row["evenness"], row["imbalance"], row["imbalance"]**2])
              for name, row in rows]
    steps = np.kron(np.diff(unit, axis=0), np.diag([0, 20, 15, 15]))
    return fit([row for _, row in rows], np.array(design), steps)


def braces(numbers: np.ndarray, form: str = "7.4f") -> str:
    return "{" + ", ".join(format(number, form) for number in numbers) + "}"


def main(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    rows = list(measurements(folder))
    noisy = [(name, row) for name, row in rows if name.startswith("dvb")]
    sizes = {name: (int(row["k"]), int(row["k"] + row["m"])) for name, row in noisy}
    names = sorted(sizes, key=lambda name: (-sizes[name][0] / sizes[name][1], name))
    print("// SPDX-License-Identifier: GPL-3.0-or-later\n"
          "// Written by scripts/calibrate_codes.py.\n"
          '#include "link/thresholds.h"\n\nnamespace gr::shaping {\n\n// clang-format off\n'
          "const std::vector<noisy_threshold> noisy_thresholds = {")
    terms, width = fit_noisy_codes(names, noisy)
    for name, own in zip(names, terms):
        print(f'    {{{json.dumps(name) + ",":23}{sizes[name][0]:5}, {sizes[name][1]}, '
              f"{braces(own)}}},")
    print(f"}};\nconst waterfall_width noisy_width = {braces(width, '.3g')};\n\n"
          "const std::vector<syndrome_threshold> syndrome_thresholds = {")
    terms, width = fit_syndrome_codes([row for name, row in rows if name not in sizes])
    for anchor, own in zip(ANCHORS, terms):
        print(f"    {{{anchor:3}, {braces(own)}}},")
    print(f"}};\nconst waterfall_width syndrome_width = {braces(width, '.3g')};\n"
          "// clang-format on\n\n} // namespace gr::shaping")


if __name__ == "__main__":
    main(Path(sys.argv[1]))

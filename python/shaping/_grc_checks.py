# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks the fields of our GRC blocks, by making each block as the flowgraph would.

GRC's own assertions can only show their expression. So each block has a hidden last parameter whose
type is a call of check(), and GRC shows the text of the exception that it raises.
"""

import re
from types import SimpleNamespace
from typing import Any, Callable, Dict, Tuple

from . import shaping_python as made
from ._grc import channel_of, code_of

Fields = SimpleNamespace

# Arguments whose names do not resemble the labels of their fields.
LABELS = {"epsilon": "Flip Probability", "flip_zero": "Flip Probability of 0",
          "flip_one": "Flip Probability of 1", "durations": "The pair of durations",
          "rv": "A Redundancy Version"}


def require(condition: bool, message: str) -> None:
    if not condition:
        raise ValueError(message)


def defined(value: Any, kind: Any, label: str, definition: str) -> Any:
    """A field is None if it names a definition that has an error."""
    require(value is not None, f"{label} has no value. Enter the ID of {definition}. If you have, "
                               "and that block is red, correct the error that it shows")
    require(isinstance(value, kind), f"{label} must be the ID of {definition}")
    return value


def chain(f: Fields) -> Any:
    return defined(f.format, made.chain_format, "Format", "a Chain Format Definition")


def binary(f: Fields, instead: str) -> Any:
    require(not isinstance(f.format, made.qam_format),
            f"Format is a QAM format. Use the {instead} in place of this block, or enter the ID of "
            "a Chain Format Definition")
    return chain(f)


def qam(f: Fields, instead: str) -> Any:
    require(type(f.format) is not made.chain_format,
            f"Format is a binary chain format. Use the {instead} in place of this block, or enter "
            "the ID of a QAM Format Definition")
    return defined(f.format, made.qam_format, "Format", "a QAM Format Definition")


def code(f: Fields, own_port: str = "False") -> Any:
    return code_of(defined(f.code, (made.ldpc_code, str), "Code",
                           "an LDPC Code Definition, or a code's name in quotes"), own_port)


def matcher(f: Fields, kind: str) -> Any:
    return defined(f.matcher, made.matcher, "Matcher", f"a {kind} Definition")


def transport_block(f: Fields) -> Any:
    return defined(f.block, made.nr_transport_block, "Transport Block",
                   "a 5G Transport Block Definition")


def channel(f: Fields, durations: Tuple[float, float] = (1, 1)) -> made.channel_model:
    return channel_of(f.kind, f.epsilon, f.epsilon_zero, f.snr_db, f.ones, durations)


def air_channel(f: Fields) -> None:
    model = made.air_model(**{name: getattr(f, name) for name in made.air_model().settings
                              if hasattr(f, name)})
    made.air_channel_cc(model, f.signal_power, f.seed)


def bp_decoder(f: Fields) -> None:
    threads = 1 if f.threads in range(1, 257) else f.threads  # none is started for a check
    made.bp_decoder_bb(code(f, f.known_checks), f.known_checks == "True", f.max_iterations, threads,
                       scale=f.scale if f.soft == "byte" else 1)


def fec_definition(f: Fields) -> None:
    made.ldpc_code(code(f))
    require(f.copies >= 1, "Copies must be 1 or more")


def radio(f: Fields) -> None:
    """Without opening it."""
    require(f.frequency is not None, "Enter the Frequency in Hz, such as 433.92e6")
    require(f.sample_rate > 0, "Sample Rate must be above 0")
    require(f.gain_db is None or isinstance(f.gain_db, (int, float)),
            "Gain must be a number or None")
    require(f.bandwidth is None or f.bandwidth > 0, "Bandwidth must be above 0, or None")
    require(abs(f.ppm) <= 1000, "Crystal Error must be from -1000 to 1000 ppm")


CHECKS: Dict[str, Callable[[Fields], object]] = {
    "air_channel": air_channel,
    "binary_channel": lambda f: made.binary_channel_bf(channel(f, (f.w0, f.w1)), f.seed),
    "bootstrap_deframer": lambda f: made.bootstrap_deframer_fb(chain(f), False, f.max_iterations),
    "bootstrap_framer": lambda f: made.bootstrap_framer_bb(
        binary(f, "QAM Framer"), f.flush_timeout_s, f.max_delay_s, f.repair),
    "bp_decoder": bp_decoder,
    "ccdm_matcher": lambda f: matcher(f, "CCDM Matcher"),
    "dematcher": lambda f: f.matcher is None or matcher(f, "GHC, CCDM or Symbol Matcher"),
    "duration_demodulator": lambda f: made.duration_demodulator_cf(
        f.format and chain(f), (f.w0, f.w1), f.samples_per_chip, f.sample_rate),
    "duration_modulator": lambda f: made.duration_modulator_bc(
        binary(f, "QAM Modulator"), (f.w0, f.w1), f.samples_per_chip),
    "fec_definition": fec_definition,
    "ghc_matcher": lambda f: matcher(f, "GHC Matcher"),
    "ldpc_code": lambda f: require(f.name != "file" or f.path,
                                   "Choose the File that holds the parity-check matrix"),
    "ldpc_encoder": lambda f: made.ldpc_encoder_bb(code(f, f.split), f.split == "True"),
    "link_station": lambda f: made.link_station_cc(
        f.sample_rate, f.samples_per_chip, f.call, f.lead_s),
    "llr_prior": lambda f: made.llr_prior_ff(channel(f), f.p_one),
    "nr_decoder": lambda f: made.nr_decoder_pdu(transport_block(f), f.max_iterations),
    "nr_encoder": lambda f: made.nr_encoder_pdu(transport_block(f), f.length, f.rvs),
    "qam_deframer": lambda f: made.qam_deframer_cb(
        qam(f, "Bootstrap Deframer"), f.snr_db if f.noise == "given" else None, False,
        f.max_iterations),
    "qam_demapper": lambda f: made.qam_demapper_cf(f.modulation, f.snr_db, f.amplitude_pmf),
    "qam_demodulator": lambda f: made.qam_demodulator_cc(
        f.format and qam(f, "Duration Demodulator"), f.samples_per_chip, f.sample_rate),
    "qam_framer": lambda f: made.qam_framer_bc(
        qam(f, "Bootstrap Framer"), f.flush_timeout_s, f.max_delay_s, f.repair),
    "qam_modulator": lambda f: made.qam_modulator_cc(
        qam(f, "Duration Modulator"), f.samples_per_chip),
    "radio": radio,
    "radio_feeder": lambda f: made.radio_feeder_cc(f.sample_rate),
    "receiver": lambda f: made.receiver_cb(
        f.format and chain(f), (f.w0, f.w1), f.samples_per_chip, True, f.sample_rate),
    "symbol_matcher": lambda f: matcher(f, "Symbol Matcher"),
    "transmitter": lambda f: made.transmitter_bc(
        chain(f), (f.w0, f.w1), f.samples_per_chip, True, f.flush_timeout_s, f.max_delay_s,
        f.repair, f.packets == "True"),
}


def check(block: str, fields: Dict[str, Any]) -> str:
    """Returns the hidden parameter's type, or raises ValueError with what to change."""
    try:
        CHECKS[block](Fields(**fields))
    except (ValueError, TypeError, RuntimeError) as error:
        text = re.sub(r"^\w+", lambda name: f"{LABELS[name[0]]} ({name[0]})"
                      if name[0] in LABELS else name[0], str(error))
        raise ValueError(f"\n{text}.") from None  # on a line of its own, below GRC's
    return "raw"

# SPDX-License-Identifier: GPL-3.0-or-later
"""Types of the compiled bindings. help() has their docstrings."""

from os import PathLike
from typing import Any, Dict, List, Optional, Sequence, Tuple, Union

import numpy as np
from gnuradio import fec, gr
from numpy.typing import ArrayLike, NDArray

__version__: str
_Bits = NDArray[np.uint8]
_Floats = NDArray[np.float32]
_Code = ldpc_code
_AnyCode = Union[ldpc_code, str, PathLike[str]]
_Matcher = matcher


def ghc(pmf: Sequence[float]) -> List[float]: ...
def simd_target() -> str: ...


class ldpc_code:
    name: str
    n: int
    k: int
    data_positions: NDArray[np.int64]
    circulant_size: int
    _data_share: float
    def __init__(self, source: Union[str, PathLike[str], ArrayLike, Any],
                 punctured: Sequence[int] = ..., data: Sequence[int] = ...) -> None: ...

    @staticmethod
    def names() -> List[str]: ...

    @staticmethod
    def _is_built_in(name: str) -> bool: ...
    def alist(self) -> str: ...
    def encode(self, data: ArrayLike) -> _Bits: ...
    def check_bits(self, data: ArrayLike) -> _Bits: ...


class decode_result:
    """For an array of frames, the last three are arrays too."""
    data: _Bits
    success: Union[bool, Any]
    iterations: Union[int, Any]
    corrected_bits: Union[int, Any]


class bp_decoder:
    code: _Code
    def __init__(self, code: _AnyCode, max_iterations: int = ...) -> None: ...

    def decode(self, llrs: ArrayLike, checks: Optional[ArrayLike] = ...,
               prior_llr: float = ..., *, scale: float = ...,
               packed: bool = ...) -> decode_result: ...


class nr_transport_block:
    size: int
    rate: float
    bits_per_symbol: int
    layers: int
    buffer_bits: int
    base_graph: int
    lifting_size: int
    code_blocks: int
    nominal_length: int
    def __init__(self, size: int, rate: float, bits_per_symbol: int, layers: int = ...,
                 buffer_bits: int = ...) -> None: ...

    def encode(self, data: ArrayLike, length: Optional[int] = ..., rv: int = ...) -> _Bits: ...


class nr_result:
    data: _Bits
    success: bool
    missing: List[int]
    iterations: int
    other_block: bool


class nr_decoder:
    block: nr_transport_block
    def __init__(self, block: nr_transport_block, max_iterations: int = ...) -> None: ...
    def decode(self, llrs: ArrayLike, rv: int = ...) -> nr_result: ...
    def reset(self) -> None: ...


class nr_encoder_pdu(gr.block):
    def __init__(self, block: nr_transport_block, length: int = ...,
                 rvs: Sequence[int] = ...) -> None: ...

    def pdus_dropped(self) -> int: ...


class nr_decoder_pdu(gr.block):
    def __init__(self, block: nr_transport_block, max_iterations: int = ...) -> None: ...
    def pdus_dropped(self) -> int: ...


class matcher:
    block_length: int
    target_p_one: float
    p_one: float
    pmf: List[float]
    rate: float
    def match(self, bits: ArrayLike) -> _Bits: ...
    def dematch(self, symbols: ArrayLike) -> _Bits: ...


class ghc_matcher(matcher):
    codebook: Dict[str, str]
    def __init__(self, p_one: float, block_length: int = ...) -> None: ...


class ccdm_matcher(matcher):
    ones: int
    word_length: int
    def __init__(self, p_one: float, block_length: int = ...) -> None: ...


class symbol_matcher(matcher):
    word_length: int
    @staticmethod
    def ghc(pmf: Sequence[float], block_length: int) -> symbol_matcher: ...

    @staticmethod
    def ccdm(pmf: Sequence[float], block_length: int) -> symbol_matcher: ...

    @staticmethod
    def ess(amplitudes: int, block_length: int, max_energy: int) -> symbol_matcher: ...

    def _recipe(self) -> Tuple[str, List[float], int, int]: ...


class channel_model:
    durations: List[float]
    capacity: float
    p_one: float
    @staticmethod
    def binary_symmetric(epsilon: float, durations: Sequence[float] = ...) -> channel_model: ...

    @staticmethod
    def binary_asymmetric(flip_zero: float, flip_one: float,
                          durations: Sequence[float] = ...) -> channel_model: ...

    @staticmethod
    def on_off(snr_db: float, p_one: float = ...,
               durations: Sequence[float] = ...) -> channel_model: ...

    @staticmethod
    def bpsk(esn0_db: float, durations: Sequence[float] = ...) -> channel_model: ...

    def for_ones(self, p_one: float) -> channel_model: ...
    def transmit(self, symbols: ArrayLike, seed: int = ...) -> _Floats: ...
    def llrs(self, outputs: ArrayLike) -> _Floats: ...


class chain_format:
    code: _Code
    ur_code: _Code
    matcher: _Matcher
    scheme: str
    blocks: int
    version: int
    chain_bytes: int
    chain_symbols: int
    p_one: float
    settings: Dict[str, Any]

    def __init__(self, code: Optional[_AnyCode] = ..., matcher: Optional[_Matcher] = ...,
                 scheme: str = ..., blocks: int = ...,
                 ur_code: Optional[_AnyCode] = ..., version: int = ...) -> None: ...


class qam_result:
    """For an array of frames, the last two are arrays too."""
    data: _Bits
    success: Union[bool, Any]
    iterations: Union[int, Any]


class qam_format(chain_format):
    modulation: str
    rate: float
    frame_symbols: int
    amplitude_matcher: str
    block_length: int
    amplitude_pmf: List[float]
    frame_bits: int
    constellation: NDArray[np.complex64]
    pmf: NDArray[np.float64]
    labels: _Bits
    peak_limit_db: float

    def __init__(self, modulation: str, rate: float = ..., code: Optional[_AnyCode] = ...,
                 scheme: str = ..., matcher: str = ..., block_length: int = ...,
                 blocks: int = ..., peak_limit_db: float = ...) -> None: ...

    def encode(self, bits: ArrayLike) -> NDArray[np.complex64]: ...
    def data_bits(self, bits: ArrayLike) -> _Bits: ...
    def soft_bits(self, symbols: ArrayLike, noise_variance: ArrayLike) -> _Floats: ...

    def decode(self, symbols: ArrayLike, noise_variance: ArrayLike,
               max_iterations: int = ...) -> qam_result: ...


def _qam_level(format: qam_format) -> Tuple[float, float, float, float, float, float]: ...
def choose_air_qam_format(snr_db: float, power_limit: str = ..., scheme: str = ...,
                          blocks: int = ...) -> qam_format: ...
def choose_qam_format(snr_db: float, scheme: str = ..., blocks: int = ...) -> qam_format: ...


class link_choice:
    format: chain_format
    goodput: float
    loss: float


def choose_link(channel: channel_model, *, payload_bytes: Optional[int] = ...,
                max_chain: Optional[int] = ..., scheme: Optional[str] = ...,
                matcher: Optional[str] = ..., block_length: Optional[int] = ...,
                p_one: Optional[float] = ..., blocks: Optional[int] = ...,
                ur_code: Optional[_AnyCode] = ...) -> link_choice: ...


def choose_air_link(snr_db: float, durations: Sequence[int] = ..., *,
                    payload_bytes: Optional[int] = ..., max_chain: Optional[int] = ...,
                    scheme: Optional[str] = ..., matcher: Optional[str] = ...,
                    block_length: Optional[int] = ..., p_one: Optional[float] = ...,
                    blocks: Optional[int] = ...,
                    ur_code: Optional[_AnyCode] = ...) -> link_choice: ...


class fec_encoder(fec.generic_encoder):
    def __init__(self, code: _AnyCode) -> None: ...


class fec_decoder(fec.generic_decoder):
    def __init__(self, code: _AnyCode, max_iterations: int = ...) -> None: ...
    def frames_failed(self) -> int: ...


class binary_channel_bb(gr.sync_block):
    def __init__(self, channel: channel_model, seed: int = ...) -> None: ...
    def set_channel(self, channel: channel_model) -> None: ...
    def air_time(self) -> float: ...
    def p_one(self) -> float: ...


class llr_prior_bf(gr.sync_block):
    def __init__(self, channel: channel_model, p_one: Optional[float] = ...) -> None: ...
    def set_channel(self, channel: channel_model) -> None: ...
    def set_p_one(self, p_one: Optional[float]) -> None: ...


class air_model:
    sample_rate: float
    samples_per_chip: float
    leak_db: Optional[float]
    doppler_hz: float
    k_factor: float
    echo_db: Optional[float]
    echo_delay_chips: float
    echo_doppler_hz: float
    echo_fades: bool
    clock_offset_ppm: float
    frequency_offset_hz: float
    snr_db: Optional[float]
    pulse_db: Optional[float]
    pulse_length_s: float
    pulse_period_s: float
    image_db: Optional[float]
    agc_overshoot_db: float
    agc_step_db: float
    sample_bits: int
    settings: Dict[str, Any]

    def __init__(self, **settings: Optional[float]) -> None: ...


class air_channel_cc(gr.basic_block):
    def __init__(self, model: air_model, signal_power: float = ..., seed: int = ...) -> None: ...
    def set_model(self, model: air_model, signal_power: float = ...) -> None: ...


class binary_channel_bf(gr.sync_block):
    def __init__(self, channel: channel_model, seed: int = ...) -> None: ...
    def set_channel(self, channel: channel_model) -> None: ...
    def air_time(self) -> float: ...
    def p_one(self) -> float: ...


class llr_prior_ff(gr.sync_block):
    def __init__(self, channel: channel_model, p_one: Optional[float] = ...) -> None: ...
    def set_channel(self, channel: channel_model) -> None: ...
    def set_p_one(self, p_one: Optional[float]) -> None: ...


class matcher_bb(gr.block):
    def __init__(self, matcher: _Matcher) -> None: ...


class dematcher_bb(gr.block):
    def __init__(self, matcher: Optional[_Matcher]) -> None: ...


class ldpc_encoder_bb(gr.block):
    def __init__(self, code: _AnyCode, split: bool = ..., pad: Optional[bool] = ...) -> None: ...


class bp_decoder_fb(gr.block):
    def __init__(self, code: _AnyCode, known_checks: bool = ..., max_iterations: int = ...,
                 threads: int = ..., frame_tag: str = ..., packed: bool = ...) -> None: ...


class bp_decoder_bb(gr.block):
    def __init__(self, code: _AnyCode, known_checks: bool = ..., max_iterations: int = ...,
                 threads: int = ..., frame_tag: str = ..., packed: bool = ...,
                 scale: float = ...) -> None: ...


class bootstrap_framer_bb(gr.block):
    def __init__(self, format: chain_format, flush_timeout_s: float = ...,
                 max_delay_s: float = ..., repair: float = ...) -> None: ...

    def cut_stream(self) -> None: ...
    def blocks_sent(self) -> int: ...
    def pdus_dropped(self) -> int: ...


class _deframer(gr.block):
    def blocks_decoded(self) -> int: ...
    def blocks_failed(self) -> int: ...
    def bytes_delivered(self) -> int: ...
    def streams_ended(self) -> int: ...
    def lost_ranges(self) -> List[Tuple[int, int]]: ...


class _saved_stream:
    identity: int
    name: str
    path: str
    bytes: int
    size: int
    lost_ranges: List[Tuple[int, int]]


class _saver_counts:
    is_folder: bool
    has_failed: bool
    streams: int
    stray_chains: int


class _stream_saver:
    def __init__(self, output: Union[bytes, int], warn: Optional[int]) -> None: ...

    def listen(self, deframer: gr.basic_block, only_if: Optional[int]) -> None: ...
    def keep_names(self) -> None: ...
    def is_done(self) -> bool: ...
    def is_complete(self) -> bool: ...
    def count(self) -> _saver_counts: ...
    def stop_waiting(self) -> None: ...
    def close(self) -> List[_saved_stream]: ...


class bootstrap_deframer_fb(_deframer):
    def __init__(self, format: chain_format, zero_fill: bool = ...,
                 max_iterations: int = ...) -> None: ...


class qam_framer_bc(gr.block):
    def __init__(self, format: qam_format, flush_timeout_s: float = ...,
                 max_delay_s: float = ..., repair: float = ...) -> None: ...

    def set_format(self, format: qam_format) -> None: ...
    def cut_stream(self) -> None: ...
    def blocks_sent(self) -> int: ...
    def pdus_dropped(self) -> int: ...


class qam_deframer_cb(_deframer):
    def __init__(self, format: qam_format, snr_db: Optional[float] = ..., zero_fill: bool = ...,
                 max_iterations: int = ..., weighted: bool = ...) -> None: ...

    def snr_db(self) -> float: ...


class qam_demapper_cf(gr.sync_block):
    def __init__(self, modulation: str, snr_db: float,
                 amplitude_pmf: Sequence[float] = ..., weighted: bool = ...) -> None: ...

    def set_snr_db(self, snr_db: float) -> None: ...


class qam_modulator_cc(gr.block):
    def __init__(self, format: qam_format, samples_per_chip: float = ...) -> None: ...


class qam_demodulator_cc(gr.block):
    def __init__(self, format: Optional[qam_format] = ..., samples_per_chip: float = ...,
                 sample_rate: float = ...) -> None: ...

    def status(self) -> Any: ...


class duration_modulator_bc(gr.block):
    def __init__(self, format: chain_format, durations: Sequence[int] = ...,
                 samples_per_chip: float = ...) -> None: ...


class duration_demodulator_cf(gr.block):
    def __init__(self, format: Optional[chain_format] = ..., durations: Sequence[int] = ...,
                 samples_per_chip: float = ..., sample_rate: float = ...) -> None: ...

    def status(self) -> Any: ...
    def _needed_snr_db(self) -> float: ...


class _station:
    def __init__(self, sample_rate: float, samples_per_chip: float, call: str,
                 queue_s: float) -> None: ...
    def exchange(self, heard: NDArray[np.complex64]) -> NDArray[np.complex64]: ...
    def offer(self, frame: bytes) -> bool: ...
    def take_frame(self) -> Optional[bytes]: ...
    def status(self) -> Dict[str, Any]: ...
    def set_lead(self, samples: int) -> None: ...


class _kiss_parser:
    def __init__(self) -> None: ...
    def parse(self, data: bytes) -> List[bytes]: ...
    def rejected(self) -> int: ...


def _kiss_encode(frame: bytes) -> bytes: ...


class _radio_guard(gr.block):
    def __init__(self, radio: gr.block) -> None: ...
    def failure(self) -> str: ...
    def warnings(self) -> List[str]: ...
    def overflows(self) -> int: ...


class radio_feeder_cc(gr.block):
    def __init__(self, sample_rate: float) -> None: ...
    def _feed_while_draining(self) -> None: ...


class link_station_cc(gr.block):
    def __init__(self, sample_rate: float = ..., samples_per_chip: float = ..., call: str = ...,
                 lead_s: float = ...) -> None: ...

    def status(self) -> Any: ...


class transmitter_bc(gr.hier_block2):
    def __init__(self, format: chain_format, durations: Sequence[int] = ...,
                 samples_per_chip: float = ..., pdus_only: bool = ...,
                 flush_timeout_s: float = ..., max_delay_s: float = ...,
                 repair: float = ..., packets: bool = ...) -> None: ...

    @staticmethod
    def _fitted(format: chain_format, samples_per_chip: float, flush_timeout_s: float,
                max_delay_s: float, repair: float) -> transmitter_bc: ...

    def _sent(self) -> Tuple[int, int, int]: ...
    def set_format(self, format: chain_format) -> None: ...
    def cut_stream(self) -> None: ...


class receiver_cb(gr.hier_block2):
    def __init__(self, format: Optional[chain_format] = ..., durations: Sequence[int] = ...,
                 samples_per_chip: float = ..., pdus_only: bool = ..., sample_rate: float = ...,
                 zero_fill: bool = ...) -> None: ...

    def demodulator(self) -> duration_demodulator_cf: ...
    def deframer(self) -> bootstrap_deframer_fb: ...


def __getattr__(private_name: str) -> Any: ...

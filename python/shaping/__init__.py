# SPDX-License-Identifier: GPL-3.0-or-later
"""Probabilistic shaping with off-the-shelf LDPC codes.

Bits are one per byte, soft bits are floats that are positive for 1, and payload is packed bytes.
"""

from ._design import design, design_link, design_result
from ._qam_design import design_qam, qam_design
from ._transition_file import read_transition
from .shaping_python import (
    __version__, air_channel_cc, air_model, binary_channel_bb, binary_channel_bf,
    bootstrap_deframer_fb, bootstrap_framer_bb, bp_decoder, bp_decoder_bb, bp_decoder_fb,
    ccdm_matcher, chain_format, channel_model, choose_air_link, choose_air_qam_format, choose_link,
    choose_qam_format, decode_result, dematcher_bb, duration_demodulator_cf, duration_modulator_bc,
    fec_decoder, fec_encoder, ghc, ghc_matcher, ldpc_code, ldpc_encoder_bb, link_choice,
    link_station_cc, llr_prior_bf, llr_prior_ff, matcher, matcher_bb, nr_decoder, nr_decoder_pdu,
    nr_encoder_pdu, nr_result, nr_transport_block, qam_deframer_cb, qam_demapper_cf,
    qam_demodulator_cc, qam_format, qam_framer_bc, qam_modulator_cc, qam_result, radio_feeder_cc,
    receiver_cb, simd_target, symbol_matcher, transmitter_bc,
)

__all__ = [
    "__version__", "air_channel_cc", "air_model", "binary_channel_bb", "binary_channel_bf",
    "bootstrap_deframer_fb", "bootstrap_framer_bb", "bp_decoder", "bp_decoder_bb", "bp_decoder_fb",
    "ccdm_matcher", "chain_format", "channel_model", "choose_air_link", "choose_air_qam_format",
    "choose_link", "choose_qam_format", "decode_result", "dematcher_bb", "design", "design_link",
    "design_qam", "design_result", "duration_demodulator_cf", "duration_modulator_bc",
    "fec_decoder", "fec_encoder", "ghc", "ghc_matcher", "ldpc_code", "ldpc_encoder_bb",
    "link_choice", "link_station_cc", "llr_prior_bf", "llr_prior_ff", "matcher", "matcher_bb",
    "nr_decoder", "nr_decoder_pdu", "nr_encoder_pdu", "nr_result", "nr_transport_block",
    "qam_deframer_cb", "qam_demapper_cf", "qam_demodulator_cc", "qam_design", "qam_format",
    "qam_framer_bc", "qam_modulator_cc", "qam_result", "radio_feeder_cc", "read_transition",
    "receiver_cb", "simd_target", "symbol_matcher", "transmitter_bc",
]

# SPDX-License-Identifier: GPL-3.0-or-later
"""From what a user asks of a link to its format."""

import os
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Dict, Optional, Sequence, Tuple, Union

from .. import (_design, chain_format, channel_model, choose_air_link, choose_air_qam_format,
                choose_link, choose_qam_format, ldpc_code, link_choice, qam_format)
from .. import matcher as any_matcher
from ..shaping_python import _with_short_bursts

AIR_DURATIONS = (1, 5)
AIR_EPSILON = 0.05


@dataclass(frozen=True)
class link_settings:
    """The link flags of the command, by their names in JSON. None leaves the choice open.

    With a `modulation` the link is QAM, and otherwise binary. Settings of the other kind are
    refused.

    Attributes:
        scheme: "bootstrap", "sparse-dense" or "uniform"; for QAM, "pas" or "uniform".
        code: An ldpc_code, its name or its file, or "auto".
        modulation: "qpsk", "qam16", "qam64", "qam256", "qam1024" or "auto".
        rate: The rate of QAM, in bits per complex symbol; by default one that suits the code.
        matcher: "ghc" or "ccdm"; for QAM, "ccdm" or "ess".
        block_length: The symbols in a block of the matcher "ghc" or "ess".
        ones: The share of ones that the matcher aims at.
        blocks: The blocks in a chain.
        ur_code: The code of a chain's ur-block; by default it is derived from `code`.
        max_chain: The most symbols that a chain may have.
        link_version: 0 takes the latest, which is 3 for QAM and otherwise 2.
        durations: The chips of a 0 and of a 1 on the air. A channel_model has its own durations.
        epsilon: The flip probability that the matcher is designed for on the air.
        power_limit: "peak" or "mean", the limit on the power that QAM is chosen for.
        peak_limit: The peak power of QAM on the air, in dB above its mean power.
        DEFAULT_CODE: The code of a binary link if none is named.
    """

    DEFAULT_CODE: ClassVar[str] = "dvbs2-3/4"

    scheme: Optional[str] = None
    code: Union[ldpc_code, str, None] = None
    modulation: Optional[str] = None
    rate: Optional[float] = None
    matcher: Optional[str] = None
    block_length: Optional[int] = None
    ones: Optional[float] = None
    blocks: Optional[int] = None
    ur_code: Union[ldpc_code, str, None] = None
    max_chain: Optional[int] = None
    link_version: int = 0
    durations: Optional[Sequence[float]] = None
    epsilon: Optional[float] = None
    power_limit: Optional[str] = None
    peak_limit: Optional[float] = None

    def __post_init__(self) -> None:
        if not self.link_version or self.link_version == 3 and not self.modulation:
            object.__setattr__(self, "link_version", 3 if self.modulation else 2)
        if self.power_limit not in (None, "peak", "mean"):
            raise ValueError(f"--power-limit is '{self.power_limit}'; it must be peak or mean")
        if self.modulation is None:
            for flag, is_given in (("--scheme pas", self.scheme == "pas"), ("--rate", self.rate),
                                   ("--matcher ess", self.matcher == "ess"),
                                   ("--power-limit", self.power_limit),
                                   ("--peak-limit", self.peak_limit)):
                if is_given:
                    raise ValueError(f"{flag} needs a --modulation, such as qam64")
            if self.matcher not in (None, *_design.MATCHERS):
                raise ValueError(f"--matcher is '{self.matcher}'; it must be ghc or ccdm")
            if (self.block_length or 0) > 16:
                raise ValueError(f"--block-length is {self.block_length}; for ghc it is 1 to 16")
            return
        usual = {"scheme": ("pas", "uniform"), "matcher": ("ccdm", "ess"), "link_version": (2, 3)}
        for key in (*usual, "epsilon", "durations", "ones", "ur_code"):
            value = getattr(self, key)
            if value is not None and (key not in usual or value not in usual[key]):
                shown = f" {value}" * (key in usual)
                raise ValueError(f"--{key.replace('_', '-')}{shown} does not go with --modulation")

    @property
    def is_auto(self) -> bool:
        """Whether the link is chosen for its channel."""
        return self.modulation == "auto" if self.modulation else is_code_auto(self)

    @cached_property
    def named_code(self) -> ldpc_code:
        """The code of a binary link, or the default one if none is named."""
        return ldpc_code(self.DEFAULT_CODE if self.code is None or is_code_auto(self)
                         else self.code)

    def make_matcher(self, channel: channel_model) -> any_matcher:
        """The matcher of a binary link on `named_code`, made for `channel`."""
        kind = self.matcher or "ghc"
        p_one = self.ones or _design.target_for(kind, channel.p_one)
        return _design.make_matcher(kind, p_one, self.block_length, self.named_code.k)

    def choose(self, channel: channel_model, payload_bytes: Optional[int] = None) -> link_choice:
        """The best binary link for `channel` on any code, within the other settings.

        `payload_bytes` is the size of the file that is to be sent, if that is known.
        """
        return choose_link(channel, payload_bytes=payload_bytes, **wishes(self))

    def make_format(self, channel: channel_model) -> chain_format:
        """The format of a binary link for `channel`."""
        refuse_qam(self)
        if self.is_auto:
            return self.choose(channel).format
        code, scheme = self.named_code, self.scheme or "bootstrap"
        shaper = None if scheme == "uniform" else self.make_matcher(channel)
        link = chain_format(code, shaper, scheme, self.blocks or 32,
                            ldpc_code(self.ur_code) if self.ur_code else None, self.link_version)
        blocks = fitting_blocks(self, link, code.k if scheme == "bootstrap" else code.n, 1)
        return link if blocks == link.blocks else chain_format(code, shaper, scheme, blocks,
                                                               link.ur_code, link.version)

    def make_qam_format(self, snr_db: Optional[float] = None) -> qam_format:
        """The format of a QAM link. Only the modulation "auto" needs `snr_db`.

        It chooses for the bare code at that Es/N0, unless the power limit is "peak".
        """
        return fitted_qam(self, snr_db, "peak" if self.power_limit == "peak" else None)

    def make_air_qam_format(self, snr_db: Optional[float] = None) -> qam_format:
        """The format of a QAM link for the modem. Only the modulation "auto" needs `snr_db`.

        It chooses as choose_air_qam_format() does, and the default power limit is "peak".
        """
        return fitted_qam(self, snr_db, self.power_limit or "peak")


def is_code_auto(link: link_settings) -> bool:
    return link.code == "auto" and not os.path.isfile("auto")


def refuse_qam(link: link_settings) -> None:
    if link.modulation:
        raise ValueError(f"--modulation {link.modulation} needs an Es/N0, not a binary channel")


def wishes(link: link_settings) -> Dict[str, Any]:
    refuse_qam(link)
    if link.link_version == 1:
        raise ValueError("--code auto chooses for --link-version 2 only")
    return dict(max_chain=link.max_chain, matcher=link.matcher, block_length=link.block_length,
                scheme=link.scheme, p_one=link.ones, blocks=link.blocks, ur_code=link.ur_code)


def fitting_blocks(link: link_settings, format: chain_format, block_symbols: int,
                   fewest: int) -> int:
    """How many of the format's blocks stay within max_chain."""
    excess = format.chain_symbols - (link.max_chain or format.chain_symbols)
    if excess <= 0:
        return format.blocks
    blocks = format.blocks + excess // -block_symbols
    if link.blocks or blocks < fewest:
        spare = 0 if link.blocks else (format.blocks - fewest) * block_symbols
        raise ValueError(f"--max-chain is {link.max_chain}, but a chain needs "
                         f"{format.chain_symbols - spare} symbols")
    return blocks


def fitted_qam(link: link_settings, snr_db: Optional[float],
               power_limit: Optional[str]) -> qam_format:
    """Without a power limit, "auto" chooses for the bare code."""
    format = qam_with_blocks(link, snr_db, power_limit, link.blocks or 0)
    blocks = fitting_blocks(link, format, format.frame_symbols, 2)
    return format if blocks == format.blocks else qam_with_blocks(link, snr_db, power_limit, blocks)


def qam_with_blocks(link: link_settings, snr_db: Optional[float], power_limit: Optional[str],
                    blocks: int) -> qam_format:
    if not link.modulation:
        raise ValueError("QAM needs a --modulation, such as qam64")
    if link.is_auto:
        for key in ("rate", "matcher", "block_length", "peak_limit",
                    *["code"] * (not is_code_auto(link))):
            if getattr(link, key) is not None:
                raise ValueError(f"--modulation auto chooses --{key.replace('_', '-')} itself")
        if snr_db is None:
            raise ValueError("--modulation auto needs --snr, which is Es/N0 in dB")
        if power_limit:
            return choose_air_qam_format(snr_db, power_limit, link.scheme or "pas", blocks)
        return choose_qam_format(snr_db, link.scheme or "pas", blocks)
    if is_code_auto(link):
        raise ValueError("for QAM, --code auto goes with --modulation auto")
    scheme = link.scheme or ("uniform" if link.modulation == "qpsk" else "pas")
    return qam_format(link.modulation, link.rate or 0, link.code, scheme, link.matcher or "ccdm",
                      link.block_length or 0, blocks, link.peak_limit or 0)


def air_durations(link: link_settings) -> Tuple[int, int]:
    durations = AIR_DURATIONS if link.durations is None else link.durations
    if len(durations) != 2:
        raise ValueError(f"--durations has {len(durations)} values; it needs two, such as 1,5")
    w0, w1 = map(float, durations)
    if not all(w.is_integer() and 1 <= w <= 16 for w in (w0, w1)):
        raise ValueError(f"--durations is {w0:g},{w1:g}; on the air each is 1 to 16 whole chips")
    return int(w0), int(w1)


def named_air_format(link: link_settings) -> chain_format:
    epsilon, durations = AIR_EPSILON if link.epsilon is None else link.epsilon, air_durations(link)
    if not 0 <= epsilon < 0.5:
        raise ValueError(f"--epsilon is {epsilon:g}; it must be at least 0 and below 0.5")
    return link.make_format(channel_model.binary_symmetric(epsilon, durations))


def sender_format(link: link_settings, snr_db: Optional[float], chip_rate: float,
                  payload_bytes: Optional[int]) -> Tuple[chain_format, Optional[link_choice]]:
    choice = None
    format: chain_format
    if link.modulation:
        if snr_db is not None and not link.is_auto:
            raise ValueError("--snr goes with --modulation auto")
        format = link.make_air_qam_format(snr_db)
    elif link.is_auto != (snr_db is not None):
        raise ValueError("--code auto and --snr DB go together")
    elif snr_db is not None:
        choice = choose_air_link(snr_db, air_durations(link), payload_bytes=payload_bytes,
                                 **wishes(link))
        format = choice.format
    else:
        # An outage costs up to two blocks that stand alone, and two long ones last 0.8 s.
        stands_alone = link.scheme in ("sparse-dense", "uniform") and link.link_version > 1
        format = named_air_format(replace(
            link, code=link.code or ("dvbs2-short-3/4" if stands_alone else None)))
    return _with_short_bursts(format, air_durations(link), chip_rate), choice


def receiver_format(link: link_settings) -> chain_format:
    """What a receiver needs for version 1, and for a user's own code."""
    if is_code_auto(link):
        link = replace(link, code=None)
    if link.modulation:  # of which only the code counts
        link = link_settings("uniform", link.code, blocks=link.blocks)
    try:
        return named_air_format(link)
    except ValueError:
        if link.scheme:
            raise
        return named_air_format(replace(link, scheme="uniform"))

# SPDX-License-Identifier: GPL-3.0-or-later
"""IQ recordings: raw files, and SigMF as a pair of files or an archive."""

import json
import math
import os
import tarfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Dict, Optional, Tuple

from .. import __version__
from .files import Input
from .samples import RAW_FORMATS, Encoding, format_names

EXTENSIONS = {**{name: name for name in format_names()}, "sigmf-meta": "sigmf",
              "sigmf-data": "sigmf", "cfile": "cf32", "fc32": "cf32", "sc16": "cs16", "sc8": "cs8"}
MAX_METADATA_BYTES = 1 << 26


def format_of(path: str, given: Optional[str]) -> str:
    name = given or EXTENSIONS.get(Path(path).suffix[1:].lower())
    if not name and os.path.exists(sigmf_pair(path)[0]) and not os.path.exists(path):
        name = "sigmf"
    if not name:
        raise ValueError(f"cannot tell the sample format of '{path}'; give --format "
                         f"{', '.join(format_names())}, or use that as its extension")
    if name == "sigmf" and path == "-":
        raise ValueError("SigMF needs a path; use a raw format such as cf32 with '-'")
    return name


def sigmf_pair(path: str) -> Tuple[str, str]:
    stem, extension = os.path.splitext(path)
    stem = stem if EXTENSIONS.get(extension[1:].lower()) == "sigmf" else path
    return stem + ".sigmf-meta", stem + ".sigmf-data"


def sigmf_metadata(encoding: Encoding, sample_rate: float, frequency: Optional[float]) -> str:
    capture: Dict[str, float] = {"core:sample_start": 0}
    if frequency:
        capture["core:frequency"] = frequency
    return json.dumps({"global": {"core:datatype": encoding.datatype, "core:version": "1.0.0",
                                  "core:sample_rate": sample_rate,
                                  "core:recorder": f"gr-shaping {__version__}"},
                       "captures": [capture], "annotations": []}, indent=2) + "\n"


@dataclass
class Recording:
    data: Input
    encoding: Encoding
    sample_rate: Optional[float] = None
    metadata: Optional[Input] = None


def parse_metadata(text: bytes, path: str) -> Tuple[Encoding, Optional[float], Any, int]:
    """The encoding, sample rate, name of the data file, and bytes before its first sample."""
    try:
        metadata = json.loads(text)
        facts = metadata["global"]
        rate = facts.get("core:sample_rate")
        if rate is not None and not 0 < float(rate) < math.inf:
            raise ValueError(f"its sample rate is {rate}")
        if facts.get("core:num_channels", 1) != 1:
            raise ValueError(f"it has {facts['core:num_channels']} channels; rx reads one")
        first, *later = [int(capture.get("core:header_bytes", 0))
                         for capture in metadata.get("captures") or [{}]]
        if any(later) or first < 0:
            raise ValueError("it has headers between its samples")
        return (Encoding(facts["core:datatype"]), rate and float(rate), facts.get("core:dataset"),
                first)
    except KeyError as error:
        raise ValueError(f"{path} is not SigMF metadata: it lacks {error}") from None
    except (ValueError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise ValueError(f"{path} is not usable SigMF metadata: {error}") from None


def open_archive(path: str) -> Recording:
    try:
        with tarfile.open(path, "r:") as archive:
            members = {member.name: member for member in archive if member.isfile()}
            pairs = [sigmf_pair(name) for name in members if name.endswith(".sigmf-meta")]
            pairs = [pair for pair in pairs if pair[1] in members]
            if len(pairs) != 1:
                raise ValueError(f"{path} holds {len(pairs)} recordings; unpack it and name one")
    except tarfile.TarError as error:
        raise ValueError(f"{path} is not a SigMF archive: {error}") from None
    meta, samples = (members[name] for name in pairs[0])
    data = Input(path)
    data.file.seek(meta.offset_data)
    encoding, rate, _, header = parse_metadata(data.file.read(min(meta.size, MAX_METADATA_BYTES)),
                                               path)
    data.restrict(samples.offset_data + header, samples.size - header)
    return Recording(data, encoding, rate)


def open_recording(path: str, given_format: Optional[str]) -> Recording:
    name = format_of(path, given_format)
    if name != "sigmf":
        return Recording(Input(path), Encoding(RAW_FORMATS[name]))
    if path.lower().endswith(".sigmf") and os.path.exists(path):
        return open_archive(path)
    meta_path, data_path = sigmf_pair(path)
    meta = Input(meta_path)
    encoding, rate, dataset, header = parse_metadata(meta.file.read(MAX_METADATA_BYTES), meta_path)
    data = Input(str(Path(meta_path).with_name(Path(str(dataset)).name)) if dataset else data_path)
    if header and data.size:
        data.restrict(header, data.size - header)
    return Recording(data, encoding, rate, meta)


def pack_archive(path: str, meta_path: str, data_path: str) -> None:
    stem = Path(path).stem
    with tarfile.open(path, "w", format=tarfile.PAX_FORMAT) as archive:
        archive.add(meta_path, f"{stem}/{stem}.sigmf-meta")
        archive.add(data_path, f"{stem}/{stem}.sigmf-data")

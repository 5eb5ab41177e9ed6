# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF: its metadata, pairs of files, and archives."""

import json
import math
import os
import tarfile
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Collection, Dict, Optional, Tuple

from .. import __version__
from ._encoding import Encoding, Layout
from ._names import COMPRESSED, sigmf_pair, without_compression
from ._stream import Stream

MAX_METADATA_BYTES = 1 << 26


def sigmf_metadata(encoding: Encoding, sample_rate: float, frequency: Optional[float]) -> str:
    capture: Dict[str, float] = {"core:sample_start": 0}
    if frequency:
        capture["core:frequency"] = frequency
    return json.dumps({"global": {"core:datatype": encoding.datatype, "core:version": "1.0.0",
                                  "core:sample_rate": sample_rate,
                                  "core:recorder": f"gr-shaping {__version__}"},
                       "captures": [capture], "annotations": []}, indent=2) + "\n"


def parse_metadata(text: bytes, path: str) -> Tuple[Layout, Any, int, int]:
    """With the name of the data file, and the bytes before and after its samples."""
    try:
        # A description in some code page does not matter here.
        metadata = json.loads(text.decode(json.detect_encoding(text), "surrogateescape"))
        facts = metadata["global"]
        rate = facts.get("core:sample_rate")
        if rate is not None and not 0 < float(rate) < math.inf:
            raise ValueError(f"its sample rate is {rate}")
        if facts.get("core:num_channels") not in (None, 1, "1"):
            raise ValueError(f"it has {facts['core:num_channels']} channels; only one can be read")
        first, *later = [int(capture.get("core:header_bytes") or 0)
                         for capture in metadata.get("captures") or [{}]]
        if any(later) or first < 0:
            raise ValueError("it has headers between its samples")
        trailer = int(facts.get("core:trailing_bytes") or 0)
        if trailer < 0:
            raise ValueError(f"its core:trailing_bytes is {trailer}")
        return (Layout(Encoding(facts["core:datatype"]), rate and float(rate)),
                facts.get("core:dataset"), first, trailer)
    except KeyError as error:
        raise ValueError(f"{path} is not SigMF metadata: it lacks {error}") from None
    except (ValueError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise ValueError(f"{path} is not usable SigMF metadata: {error}") from None


def only_pair(names: Collection[str], path: str) -> Tuple[str, str]:
    """macOS adds a '._' file beside each one that it packs."""
    pairs = [sigmf_pair(name) for name in names
             if name.endswith(".sigmf-meta") and not Path(name).name.startswith("._")]
    pairs = [pair for pair in pairs if pair[1] in names]
    if len(pairs) != 1:
        raise ValueError(f"{path} holds {len(pairs)} recordings; unpack it and name one")
    return pairs[0]


def list_tar(stream: Stream) -> Dict[str, tarfile.TarInfo]:
    """A cut archive is usable if the cut is in the samples, and the metadata came first."""
    members = {}
    try:
        with stream.naming_errors(), tarfile.open(fileobj=stream.file, mode="r:") as archive:
            for member in archive:
                if member.isfile():
                    members[member.name] = member
    except (tarfile.TarError, ValueError) as error:
        if not any(name.endswith(".sigmf-meta") for name in members):
            raise ValueError(f"{stream.path} is not a whole SigMF archive: {error}") from None
    return members


def open_archive(stream: Stream) -> Layout:
    """Leaves the stream at the first sample."""
    if stream.zip:
        meta, data = only_pair(stream.zip.namelist(), stream.path)
        stream.choose(meta)
        layout, _, header, trailer = parse_metadata(stream.read(MAX_METADATA_BYTES), stream.path)
        stream.choose(data)
        size = stream.zip.getinfo(data).file_size
    else:
        members = list_tar(stream)
        meta, data = only_pair(members, stream.path)
        stream.seek(members[meta].offset_data)
        layout, _, header, trailer = parse_metadata(
            stream.read(min(members[meta].size, MAX_METADATA_BYTES)), stream.path)
        stream.seek(members[data].offset_data)
        size = members[data].size
    layout.size = max(size - header - trailer, 0)
    stream.skip(header)
    return layout


def open_plain_or_compressed(path: str, named: str, closing: ExitStack) -> Stream:
    choices = [named] if without_compression(named) == path else []
    choices += [path + suffix for suffix in ("", *COMPRESSED)]
    stream = Stream(next(filter(os.path.exists, choices), path), closing)
    stream.choose_only()
    return stream


def open_pair(path: str, closing: ExitStack) -> Tuple[Layout, Stream, Stream]:
    """With the samples, at the first of them, and the metadata."""
    meta_path, data_path = sigmf_pair(without_compression(path))
    meta = open_plain_or_compressed(meta_path, path, closing)
    layout, dataset, header, trailer = parse_metadata(meta.read(MAX_METADATA_BYTES), meta.path)
    if dataset:
        data_path = str(Path(meta_path).parent / Path(str(dataset)).name)
    data = open_plain_or_compressed(data_path, path, closing)
    if trailer and (size := data.whole_size()) is not None:
        layout.size = max(size - header - trailer, 0)
    data.skip(header)
    return layout, data, meta


def pack_archive(path: str, meta_path: str, data_path: str) -> None:
    stem = Path(path).stem
    with tarfile.open(path, "w", format=tarfile.PAX_FORMAT) as archive:
        archive.add(meta_path, f"{stem}/{stem}.sigmf-meta")
        archive.add(data_path, f"{stem}/{stem}.sigmf-data")

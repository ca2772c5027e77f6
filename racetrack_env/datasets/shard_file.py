"""A shard on disk: an uncompressed .npz of plain arrays."""

import hashlib
import io
import math
import zipfile
from pathlib import Path

import numpy as np
from numpy.lib import format as npy

from racetrack_env.datasets.arrays import Arrays
from racetrack_env.datasets.manifest import ShardEntry
from racetrack_env.errors import FileError
from racetrack_env.files.storage import errors_naming


def packed(arrays: Arrays) -> bytes:
    """Equal arrays give equal bytes: unlike `numpy.savez`, this never stores a date."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, array in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                npy.write_array(member, np.ascontiguousarray(array), (1, 0), allow_pickle=False)
    return content.getvalue()


def intact_content(folder: Path, entry: ShardEntry) -> bytes:
    with errors_naming(folder / entry.file), (folder / entry.file).open("rb") as file:
        content = file.read(min(entry.bytes, (folder / entry.file).stat().st_size) + 1)
        if len(content) != entry.bytes or hashlib.sha256(content).hexdigest() != entry.sha256:
            raise FileError("the shard is damaged: it does not match its checksum; the command that made it mends it")
    return content


def unpacked(content: bytes) -> Arrays:
    """Read-only arrays. Unlike `numpy.load`, this takes no more memory than the file, whatever its headers claim."""
    arrays = {}
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
            if any(one.compress_type for one in members) or sum(one.file_size for one in members) > len(content):
                raise ValueError("its arrays are compressed")
            for member in members:
                with archive.open(member) as file:
                    npy.read_magic(file)
                    shape, by_column, dtype = npy.read_array_header_1_0(file)
                    if by_column or dtype.kind not in "bifu" or min(shape, default=-1) < 0:
                        raise ValueError(f"{member.filename} is not a plain array")
                    values = np.frombuffer(file.read(), dtype, math.prod(shape))
                    arrays[member.filename.removesuffix(".npy")] = values.reshape(shape)
    except Exception as error:  # zipfile and numpy raise a dozen kinds on bytes that they do not expect
        raise FileError(f"this is not a valid shard: {error}"[:200]) from None
    return arrays

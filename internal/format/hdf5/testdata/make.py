"""Writes the test files with h5py: python3 make.py

Each dataset of numbers has the attribute crc: the CRC-32 of its values, as h5py
reads them back, in little-endian doubles.
"""
import bz2
import gzip
import os
import subprocess
import zlib

import h5py
import numpy as np
from h5py import h5d, h5f, h5p, h5s, h5t

rng = np.random.default_rng(1)


def values(shape, dtype="f4"):
    return (rng.integers(0, 200, shape) - (0 if np.dtype(dtype).kind == "u" else 100)).astype(dtype)


def seal(d, data=None):
    d.attrs["crc"] = np.uint32(zlib.crc32(np.asarray(d[()] if data is None else data, "<f8").tobytes()))


def low_level(f, name, data, setup):
    plist = h5p.create(h5p.DATASET_CREATE)
    plist.set_obj_track_times(False)
    setup(plist)
    h5py.Dataset(h5d.create(f.id, name.encode(), h5t.py_create(data.dtype), h5s.create_simple(data.shape), plist))[...] = data
    seal(f[name])


def layouts(f):
    def add(name, shape, dtype="f4", **options):
        seal(f.create_dataset(name, data=values(shape, dtype), **options))

    for dtype in "i1 u1 <i2 >i2 <u2 >i4 <u4 <i8 >u8 <f2 >f2 <f4 >f4 <f8 >f8".split():
        add("type " + dtype, (2, 3), dtype)
    add("scalar", ())
    add("empty", (0, 3), maxshape=(None, 3), chunks=(2, 2))
    add("one chunk", (5, 7), chunks=(5, 7))
    add("one deflated chunk", (5, 7), chunks=(5, 7), compression="gzip")
    for name, most in {"fixed": (7, 9, 8), "first grows": (None, 7, 6), "middle grows": (9, None, 8), "all grow": (None,) * 3}.items():
        add(name, (5, 7, 6), "i2", chunks=(2, 3, 4), maxshape=most)
        add(name + " filtered", (5, 7, 6), "i2", chunks=(2, 3, 4), maxshape=most, compression="gzip", shuffle=True, fletcher32=True)
    add("odd checksum", (7,), "u1", chunks=(3,), fletcher32=True)
    seal(f.create_dataset("lzf", data=np.tile(values((40,)), 9), chunks=(250,), compression="lzf"))
    add("lzf gave up", (4,), "u1", chunks=(4,), compression="lzf")
    seal(f.create_dataset("never written", (3, 4), "f4", fillvalue=7))
    seal(f.create_dataset("enumeration", data=np.array([True, False, True])))
    f["named type"] = np.dtype(">i2")
    seal(f.create_dataset("of a named type", data=values((4,)), dtype=f["named type"]))
    low_level(f, "compact", values((3, 4)), lambda p: p.set_layout(h5d.COMPACT))
    low_level(f, "implicit", values((5, 7)), lambda p: (p.set_chunk((2, 3)), p.set_alloc_time(h5d.ALLOC_TIME_EARLY)))
    zstd = lambda raw: subprocess.run(["zstd", "-c"], input=raw, capture_output=True, check=True).stdout
    for name, number, pack in ("bzip2", 307, bz2.compress), ("zstd", 32015, zstd):
        data = values((6, 5))
        d = f.create_dataset(name, data.shape, data.dtype, chunks=data.shape, compression=number, allow_unknown_filter=True)
        d.id.write_direct_chunk((0, 0), pack(data.tobytes()))
        seal(d, data)
    varied = np.concatenate([np.zeros(700), values((90,)) > 70, np.cumsum(values((90,)) // 30), values((60,)), np.zeros(53)])
    for dtype, coding in ("u1", ("ec", 8)), ("i1", ("nn", 8)), (">i2", ("nn", 16)), ("<f4", ("nn", 32)), (">f8", ("ec", 10)):
        seal(f.create_dataset("szip " + dtype, data=varied.astype(dtype), chunks=varied.shape, compression="szip", compression_opts=coding))
    for dtype, digits, divisor in ("<i4", 0, 1), (">i2", 0, 1), ("i1", 0, 0.787), ("<f4", 2, 7), (">f8", 3, 7):
        data = (np.concatenate([values((20,)), [-100, 100, 0], np.ones(17)]) / divisor).astype(dtype)
        f.create_dataset("scaled " + dtype, data=data, chunks=(12,), scaleoffset=digits).id.close()  # so that it is read back rounded
        seal(f["scaled " + dtype])
    f.create_dataset("refused/Blosc", (4,), "i4", compression=32001, allow_unknown_filter=True).id.write_direct_chunk((0,), bytes(16))
    f.create_dataset("refused/other files", (4,), "i4", external=[("absent.raw", 0, 16)])
    f["refused/plain numbers"] = np.zeros(2, "i4,f4")
    f["text/varying"] = ["Dover", "", "Måløy"]
    f["text/fixed"] = np.array(["Dover", "", "Måløy".encode()], "S9")
    f["text/loop"], f["text/soft"] = f["/"], h5py.SoftLink("/scalar")
    f.attrs["title"], f.attrs["fixed"], f.attrs["nothing"] = "Gale", np.bytes_("Storm"), h5py.Empty("f4")
    f.attrs["levels"] = np.array([1.5, 2.5], ">f4")
    for i in range(12):
        f.attrs[f"a{i}"] = i
    f.attrs["long"] = np.arange(700.0)


def deep(f):
    """Indexes and heaps that have grown several levels, or pages."""
    for name, shape, most in ("paged", (5000,), None), ("growing", (400000,), (None,)), ("tree", (90, 90), (None, None)):
        d = f.create_dataset(name, shape, "u1", chunks=(1,) * len(shape), maxshape=most, fillvalue=3)
        if name == "tree":
            d[...] = values(shape, "u1") // 100
        else:
            for at in 0, 240, 3000, 4990, 132000, 134500, 399990:
                if at < shape[0]:
                    d[at : at + 10] = values((10,), "u1")
        seal(d)
    target = f.create_dataset("target", data=values((2,)))
    seal(target)
    many = f.create_group("many")
    for i in range(700):
        many[f"{i:04}" + "x" * 900] = target


def write(name, fill, libver, sizes=None, **options):
    if sizes:
        plist = h5p.create(h5p.FILE_CREATE)
        plist.set_sizes(*sizes)
        access = h5p.create(h5p.FILE_ACCESS)
        access.set_libver_bounds(h5f.LIBVER_V18, h5f.LIBVER_LATEST)
        f = h5py.File(h5f.create(name.encode(), fcpl=plist, fapl=access))
    else:
        f = h5py.File(name, "w", libver=libver, **options)
    with f:
        fill(f)
    with open(name, "rb") as plain, open(name + ".gz", "wb") as packed:
        packed.write(gzip.compress(plain.read(), mtime=0))
    os.remove(name)


write("old.h5", layouts, "earliest", userblock_size=512)
write("short.h5", layouts, None, sizes=(4, 4))
write("new.h5", layouts, "latest", track_order=True)
write("deep-old.h5", deep, "earliest")
write("deep-new.h5", deep, "latest")

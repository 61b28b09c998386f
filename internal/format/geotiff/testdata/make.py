"""Writes files.zip with GDAL: python3 make.py

Every image has 37 columns and 21 rows of 10 m, from (500000, 6000210). Its last
band holds (7 column + 3 row) mod 61, with no value where that is 13.
"""
import os
import tempfile
import zipfile

import numpy as np
from osgeo import gdal, osr

gdal.UseExceptions()
gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", "YES")
rows, columns = np.mgrid[:21, :37]
pattern = (7 * columns + 3 * rows) % 61
TILES = "TILED=YES BLOCKXSIZE=16 BLOCKYSIZE=16 "
out = zipfile.ZipFile("files.zip", "w", zipfile.ZIP_DEFLATED)


def write(name, kind="Float32", options="", bands=1, crs="EPSG:32631", gap=61, edit=None, driver="GTiff"):
    source = gdal.GetDriverByName("MEM").Create("", 37, 21, bands, gdal.GetDataTypeByName(kind))
    source.SetGeoTransform([500000, 10, 0, 6000210, 0, -10])
    system = osr.SpatialReference()
    system.SetFromUserInput(crs)
    source.SetSpatialRef(system)
    for b in range(1, bands + 1):
        source.GetRasterBand(b).WriteArray(np.where(pattern == 13, 0 if gap is None else gap, pattern) if b == bands else rows)
        if gap is not None:
            source.GetRasterBand(b).SetNoDataValue(gap)
    if edit:
        edit(source, source.GetRasterBand(bands))
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "a.tif")
        gdal.GetDriverByName(driver).CreateCopy(path, source, options=options.split()).FlushCache()
        out.writestr(zipfile.ZipInfo(name), open(path, "rb").read(), zipfile.ZIP_DEFLATED)


def packed(_, band):
    band.WriteArray(np.where(pattern == 13, -32768, 4 * (pattern - 50)))
    band.SetScale(0.25), band.SetOffset(50), band.SetUnitType("ft"), band.SetDescription("Elevation")


def masked(source, band):
    source.CreateMaskBand(gdal.GMF_PER_DATASET)
    band.GetMaskBand().WriteArray(255 * (pattern != 13))


def alpha(source, band):
    source.GetRasterBand(1).WriteArray(pattern)
    band.WriteArray(255 * (pattern != 13))
    band.SetColorInterpretation(gdal.GCI_AlphaBand)


def transposed(source, band):
    source.SetGeoTransform([500000, 6, 8, 6000210, 8, -6])


for kind in "Byte Int16 UInt16 Int32 UInt32 Int64 Float32 Float64".split():
    write("values/" + kind, kind)
    write("values/big-endian " + kind, kind, "ENDIANNESS=BIG COMPRESS=LZW PREDICTOR=2 BLOCKYSIZE=8")
for method in "LZW DEFLATE ZSTD PACKBITS".split():
    write("values/tiled " + method, options=TILES + "COMPRESS=" + method)
write("values/tiled", "Int16", TILES)
write("values/predictor 2", "Int16", TILES + "COMPRESS=DEFLATE PREDICTOR=2", bands=3, gap=-32768)
write("values/predictor 3", options=TILES + "COMPRESS=DEFLATE PREDICTOR=3", bands=2, gap=float("nan"))
write("values/predictor 3 of doubles", "Float64", "COMPRESS=ZSTD PREDICTOR=3", gap=-1.7976931348623157e308)
write("values/planes", options=TILES + "COMPRESS=LZW INTERLEAVE=BAND", bands=3, gap=-3.4028234663852886e38)
write("values/pixels", "Int16", "INTERLEAVE=PIXEL BLOCKYSIZE=5", bands=2)
write("values/BigTIFF", options=TILES + "BIGTIFF=YES COMPRESS=DEFLATE", gap=-9999.9)
write("values/big-endian BigTIFF", options="BIGTIFF=YES ENDIANNESS=BIG")
write("values/cloud-optimised", options="OVERVIEW_COUNT=1", driver="COG")
write("values/half", options="NBITS=16")
write("values/six bits", "Byte", "NBITS=6")
write("values/packed", "Int16", gap=-32768, edit=packed)
write("values/point", edit=lambda source, _: source.SetMetadataItem("AREA_OR_POINT", "Point"))
write("values/mask", gap=None, edit=masked)
write("values/alpha", "UInt16", "ALPHA=YES", bands=2, gap=None, edit=alpha)
write("rotated", edit=transposed)
write("sparse", options=TILES + "SPARSE_OK=TRUE", edit=lambda _, band: band.WriteArray(np.full((16, 16), 61)))
write("unplaced", options="PROFILE=BASELINE")
for method in "LERC", "LZMA", "JPEG":
    write("refused/" + method, "Byte", "COMPRESS=" + method)
write("refused/colour picture", "Byte", "PHOTOMETRIC=RGB", bands=3)
for name, crs in {
    "degrees": "EPSG:4269",
    "NAD27": "EPSG:4267",
    "vertical": "EPSG:6347+6360",
    "by name": "EPSG:2961",
    "own zone": "+proj=utm +zone=56 +south +ellps=GRS80",
    "web": "EPSG:3857",
    "feet": "EPSG:2263",
}.items():
    write("crs/" + name, "Byte", "COMPRESS=DEFLATE", crs=crs)
out.close()

package input

import (
	"bytes"
	"strings"
)

const (
	toGeoTIFF = "convert it with `gdal_translate IN OUT.tif`"
	toGeoJSON = "convert it with `ogr2ogr -f GeoJSON OUT.geojson IN`"
	unpack    = "unpack it first"
)

// foreignFormats are those that people have and that nothing here reads.
var foreignFormats = []struct{ magic, name, fix string }{
	{"\x0e\x03\x13\x01", "an HDF4 file", toGeoTIFF},
	{"EHFA_HEADER_TAG", "an ERDAS Imagine grid", toGeoTIFF},
	{"DSAA\n", "a Surfer grid", toGeoTIFF},
	{"DSAA\r", "a Surfer grid", toGeoTIFF},
	{"DSBB", "a Surfer grid", toGeoTIFF},
	{"DSRB", "a Surfer grid", toGeoTIFF},
	{"GRID1.2\x00", "a part of an ArcInfo binary grid", toGeoTIFF},
	{"\x00\x00\x00\x0cjP  ", "a JPEG 2000 image", toGeoTIFF},
	{"<VRTDataset", "a GDAL virtual raster", toGeoTIFF},
	{"\x00\x00\x27\x0a", "a shapefile", toGeoJSON + ", or points with `ogr2ogr -f CSV -lco GEOMETRY=AS_XY OUT.csv IN`"},
	{"SQLite format 3\x00", "a GeoPackage or another SQLite database", toGeoJSON + ", or a grid with `gdal_translate IN OUT.tif`"},
	{"LASF\x00", "a LAS point cloud", "export its ground points as rows of x, y and z"},
	{"DHI_DFS_", "a MIKE dfs file", "export it from MIKE as a .mesh, .xyz or .asc file, or as text"},
	{"MATLAB 5.0 MAT", "a MATLAB file", "save the data as CSV or NetCDF"},
	{"MATLAB 7.3 MAT", "a MATLAB file", "save the data as CSV or NetCDF"},
	{"\x93NUMPY", "a NumPy array", "save the data as CSV or NetCDF"},
	{"PAR1\x15", "a Parquet table", "save it as CSV"},
	{"\x89PNG", "a PNG picture", "give the data from which it was drawn"},
	{"\xff\xd8\xff", "a JPEG picture", "give the data from which it was drawn"},
	{"\x1f\x8b", "a gzip archive", unpack},
	{"BZh91AY&SY", "a bzip2 archive", unpack},
	{"\xfd7zXZ\x00", "an xz archive", unpack},
	{"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", unpack},
	{"\x28\xb5\x2f\xfd", "a Zstandard archive", unpack},
	{"version https://git-lfs", "Git LFS's pointer to a file", "fetch the file with `git lfs pull`"},
}

// Foreign refuses a file by the name of its format, if its first bytes are
// those of a format that is known and not read. Otherwise it returns nil.
func Foreign(file string, start []byte) error {
	// Bulletins have a line or two before the message, whose eighth byte is the edition.
	head := start[:min(len(start), 128)]
	if _, rest, found := bytes.Cut(head, []byte("GRIB")); found && len(rest) >= 4 && (rest[3] == 1 || rest[3] == 2) {
		return &Error{File: file, Problem: "this is a GRIB file, which is not read",
			Fix: "convert it with ecCodes' `grib_to_netcdf -D NC_FLOAT -o OUT.nc IN`"}
	}
	for _, f := range foreignFormats {
		if strings.HasPrefix(string(head), f.magic) {
			return &Error{File: file, Problem: "this is " + f.name + ", which is not read", Fix: f.fix}
		}
	}
	return nil
}

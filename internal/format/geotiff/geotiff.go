// Package geotiff reads grids from GeoTIFF and BigTIFF files, a window at a time.
// Its errors are *input.Error.
package geotiff

import (
	"bytes"
	"encoding/xml"
	"math"
	"slices"
	"strconv"
	"strings"

	"swe-da/internal/format/binfile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/raster"
)

var (
	damaged     = binfile.Damaged
	unsupported = binfile.Unsupported
)

// Is reports whether a file's first bytes are those of a TIFF.
func Is(start []byte) bool {
	return slices.ContainsFunc([]string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"}, func(magic string) bool { return bytes.HasPrefix(start, []byte(magic)) })
}

// Bands returns each band of a file's first image as a grid, which reads from
// the file. They are not for concurrent use.
func Bands(in *binfile.File) (bands []*raster.Grid, err error) {
	defer in.Catch(&err)
	directories := readDirectories(in)
	d := directories[0]
	im := newImage(d)
	const rgb, yCbCr = 2, 6
	if colour := d.integer(tagPhotometric, 1); im.bits <= 8 && (colour == rgb || colour == yCbCr) {
		unsupported("give the grid from which it was drawn", "this is a colour picture, not a grid of values")
	}
	common := raster.Grid{Columns: im.width, Rows: im.height, Scale: 1}
	if im.compression != uncompressed {
		common.TileColumns, common.TileRows = im.tileWidth, im.tileHeight
	}
	if err := place(&common, d); err != nil {
		return nil, err
	}
	noData, err := strconv.ParseFloat(strings.TrimSpace(d.text(tagNoData)), 64)
	if err != nil {
		noData = math.NaN()
	} else {
		im.unwritten = math.NaN()
	}
	if im.number.Kind == binfile.Float && im.number.Size == 4 {
		noData = float64(float32(min(max(noData, -math.MaxFloat32), math.MaxFloat32)))
	}
	mask, count := findMask(im, directories)
	for sample := range count {
		g := common
		g.Read = layer{im, sample}.masked(noData, mask)
		bands = append(bands, &g)
	}
	describe(bands, d.text(tagMetadata))
	return bands, nil
}

// layer is one sample of each pixel of an image.
type layer struct {
	*image
	sample int
}

// findMask returns the layer that is 0 where there are no values, if there is
// one, and the number of bands that hold values.
func findMask(im *image, directories []*directory) (mask layer, bands int) {
	const maskOfFullSize, alpha = 4, 2
	if extra := directories[0].numbers(tagExtraSamples); im.samples > 1 && len(extra) > 0 && extra[len(extra)-1] == alpha {
		return layer{im, im.samples - 1}, im.samples - 1
	}
	for _, d := range directories[1:] {
		if d.integer(tagSubfile, 0) == maskOfFullSize {
			if mask.image = newImage(d); mask.width != im.width || mask.height != im.height {
				damaged("its mask and its image differ in size")
			}
			break
		}
	}
	return mask, im.samples
}

func (l layer) masked(noData float64, mask layer) func([]float64, raster.Window) error {
	var valid []float64
	return func(dst []float64, w raster.Window) (err error) {
		defer l.in.Catch(&err)
		dst = dst[:w.Columns*w.Rows]
		if l.read(dst, w); mask.image != nil {
			valid = slices.Grow(valid[:0], len(dst))[:len(dst)]
			mask.read(valid, w)
		}
		for i, x := range dst {
			if x == noData || valid != nil && valid[i] == 0 {
				dst[i] = math.NaN()
			}
		}
		return nil
	}
}

// describe takes the bands' names, units and packing from GDAL's metadata.
func describe(bands []*raster.Grid, text string) {
	var metadata struct {
		Item []struct {
			Name   string `xml:"name,attr"`
			Role   string `xml:"role,attr"`
			Sample *int   `xml:"sample,attr"`
			Value  string `xml:",chardata"`
		}
	}
	if err := xml.Unmarshal([]byte(strings.ToValidUTF8(text, "?")), &metadata); text != "" && err != nil {
		damaged("its metadata cannot be read (%v)", err)
	}
	for _, item := range metadata.Item {
		if item.Sample == nil || *item.Sample < 0 || *item.Sample >= len(bands) {
			continue
		}
		g, value := bands[*item.Sample], strings.TrimSpace(item.Value)
		number, ok := input.Number(value)
		switch {
		case (item.Role == "scale" || item.Role == "offset") && !ok:
			damaged("its %s is %s", item.Role, input.Quote(value))
		case item.Role == "scale":
			g.Scale = number
		case item.Role == "offset":
			g.Offset = number
		case item.Role == "unittype":
			g.Unit = value
		case item.Role == "description":
			g.Name, g.Positive = value, input.Positive(value)
		}
	}
}

// Package raster describes a grid of values that is read a part at a time, and
// finds such grids in NetCDF and ESRI ASCII files. Package geotiff does so in GeoTIFF.
package raster

import (
	"os"
	"path/filepath"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/numeric/geo"
)

// Grid is one layer of values, in rows and columns.
type Grid struct {
	Name          string // of the variable or the band; may be empty
	Columns, Rows int
	// Index returns the place on the grid of a point. The values stand at whole numbers.
	Index func(x, y float64) (column, row float64)
	CRS   geo.CRS

	// Read fills dst, row after row, with the stored values of a window. Those
	// that the file marks as missing are NaN.
	Read func(dst []float64, w Window) error
	// TileColumns and TileRows give the size of the pieces that are unpacked whole, or are 0.
	TileColumns, TileRows int

	// A stored value x stands for x·Scale + Offset, in Unit if that is stated.
	Scale, Offset float64
	Unit          string
	// Positive is "up" or "down" if the file says that it holds heights or depths.
	Positive string
}

// Window is a part of a grid.
type Window struct {
	Column, Row, Columns, Rows int
}

// Sidecar returns the path and the text of the file that has path's name but for
// its extension, such as ".prj". Both are empty if there is none.
func Sidecar(path string, extensions ...string) (name, text string, err error) {
	stem := strings.TrimSuffix(path, filepath.Ext(path))
	for _, extension := range extensions {
		for _, name := range []string{stem + extension, stem + strings.ToUpper(extension)} {
			if _, err := os.Stat(name); err == nil {
				text, err = input.ReadText(name, input.MaxTyped)
				return name, text, err
			}
		}
	}
	return "", "", nil
}

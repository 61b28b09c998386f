package geotiff

import (
	"strings"

	"swe-da/internal/format/binfile"
)

// The tags of TIFF 6, GeoTIFF and GDAL that are read.
const (
	tagSubfile      = 254
	tagWidth        = 256
	tagHeight       = 257
	tagBits         = 258
	tagCompression  = 259
	tagPhotometric  = 262
	tagStripOffsets = 273
	tagSamples      = 277
	tagStripRows    = 278
	tagStripSizes   = 279
	tagPlanar       = 284
	tagPredictor    = 317
	tagTileWidth    = 322
	tagTileHeight   = 323
	tagTileOffsets  = 324
	tagTileSizes    = 325
	tagExtraSamples = 338
	tagSampleFormat = 339
	tagPixelScale   = 33550
	tagTiePoints    = 33922
	tagTransform    = 34264
	tagGeoKeys      = 34735
	tagGeoNumbers   = 34736
	tagGeoText      = 34737
	tagMetadata     = 42112
	tagNoData       = 42113
)

// directory lists the tags of one image.
type directory struct {
	in        *binfile.File
	bigEndian bool
	tags      map[int]tag
}

// tag says where a list of values lies in the file.
type tag struct {
	number binfile.Number
	count  int
	at     uint64
}

var tagTypes = map[int]binfile.Number{
	1: {Kind: binfile.Unsigned, Size: 1}, 2: {Kind: binfile.Unsigned, Size: 1}, 3: {Kind: binfile.Unsigned, Size: 2},
	4: {Kind: binfile.Unsigned, Size: 4}, 16: {Kind: binfile.Unsigned, Size: 8},
	8: {Kind: binfile.Signed, Size: 2}, 9: {Kind: binfile.Signed, Size: 4}, 17: {Kind: binfile.Signed, Size: 8},
	11: {Kind: binfile.Float, Size: 4}, 12: {Kind: binfile.Float, Size: 8},
}

// readDirectories reads at least one. Those after the first hold overviews and masks.
func readDirectories(in *binfile.File) (list []*directory) {
	const most = 64
	start := in.Bytes(0, 8)
	if !Is(start) {
		damaged("it does not start as a TIFF does")
	}
	bigEndian := start[0] == 'M'
	read := func(at uint64, n int) *binfile.Cursor {
		return &binfile.Cursor{Data: in.Bytes(at, uint64(n)), BigEndian: bigEndian}
	}
	wide, countSize := 4, 2
	if start[2]|start[3] == '+' { // BigTIFF
		wide, countSize = 8, 8
	}
	for at := read(uint64(wide), wide).Uint(wide); len(list) == 0 || at != 0 && len(list) < most; {
		n := read(at, countSize).Int(countSize)
		if n > 4096 {
			damaged("an image has %d tags", n)
		}
		at += uint64(countSize)
		c, d := read(at, n*(4+2*wide)+wide), &directory{in, bigEndian, map[int]tag{}}
		for range n {
			id, t := c.Int(2), tag{number: tagTypes[c.Int(2)], count: c.Int(wide), at: at + uint64(c.At)}
			if pointer := c.Uint(wide); t.count*t.number.Size > wide {
				t.at = pointer
			}
			if t.number.BigEndian = bigEndian; t.number.Valid() {
				d.tags[id] = t
			}
		}
		list, at = append(list, d), c.Uint(wide)
	}
	return list
}

func (d *directory) raw(id int) []byte {
	t := d.tags[id]
	return d.in.Bytes(t.at, uint64(t.count*t.number.Size))
}

// numbers returns a tag's values, which are few.
func (d *directory) numbers(id int) []float64 {
	t := d.tags[id]
	if t.count > 1<<20 {
		damaged("tag %d has %d values", id, t.count)
	}
	values := make([]float64, t.count)
	t.number.Decode(values, d.raw(id), t.number.Size)
	return values
}

// item returns value i of a tag that holds counts or positions.
func (d *directory) item(id, i int) int {
	t := d.tags[id]
	if i >= t.count {
		damaged("tag %d is short of values", id)
	}
	c := binfile.Cursor{Data: d.in.Bytes(min(t.at, binfile.Huge)+uint64(i*t.number.Size), uint64(t.number.Size)), BigEndian: d.bigEndian}
	return c.Int(t.number.Size)
}

func (d *directory) integer(id, otherwise int) int {
	if d.tags[id].count == 0 {
		return otherwise
	}
	return d.item(id, 0)
}

func (d *directory) text(id int) string { return strings.TrimRight(string(d.raw(id)), "\x00") }

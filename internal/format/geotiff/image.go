package geotiff

import (
	"bytes"
	"cmp"
	"fmt"

	"golang.org/x/image/tiff/lzw"

	"swe-da/internal/format/binfile"
	"swe-da/internal/format/raster"
)

const rewrite = "rewrite it with `gdal_translate -ot Float32 -co TILED=YES -co COMPRESS=DEFLATE IN.tif OUT.tif`"

// image is the pixels of a directory. A strip is taken as a tile as wide as the image.
type image struct {
	*directory
	width, height         int
	tileWidth, tileHeight int
	offsets, sizes        int // the tags that list them
	samples, bits         int
	together              int // the samples of a pixel that lie in one tile
	number                binfile.Number
	compression           int
	predictor             int
	unwritten             float64 // the value in tiles that a sparse file leaves out

	latest int // the tile that is unpacked in data
	data   []byte
}

const uncompressed = 1

var decompressors = map[int]func(packed []byte, size int) []byte{
	uncompressed: nil,
	5: func(packed []byte, size int) []byte {
		return binfile.Expand(lzw.NewReader(bytes.NewReader(packed), lzw.MSB, 8), len(packed), size)
	},
	8: inflate, 32946: inflate, 32773: unpackBits, 50000: binfile.Unzstd,
}

// inflate reads on to the stream's end, where its checksum is.
func inflate(packed []byte, size int) []byte { return binfile.Inflate(packed, size+1) }

var unreadCompressions = map[int]string{2: "CCITT", 3: "CCITT", 4: "CCITT", 6: "JPEG", 7: "JPEG", 34712: "JPEG 2000",
	34887: "LERC", 34925: "LZMA", 50001: "WebP", 50002: "JPEG XL", 52546: "JPEG XL"}

func newImage(d *directory) *image {
	im := &image{directory: d, width: d.integer(tagWidth, 0), height: d.integer(tagHeight, 0), offsets: tagTileOffsets, sizes: tagTileSizes,
		tileWidth: d.integer(tagTileWidth, 0), tileHeight: d.integer(tagTileHeight, 0), samples: d.integer(tagSamples, 1), bits: d.integer(tagBits, 1),
		compression: d.integer(tagCompression, uncompressed), predictor: d.integer(tagPredictor, 1), latest: -1}
	if im.tileWidth == 0 {
		im.tileWidth, im.tileHeight = im.width, min(d.integer(tagStripRows, im.height), im.height)
		im.offsets, im.sizes = tagStripOffsets, tagStripSizes
	}
	if sizes := []int{im.width, im.height, im.tileWidth, im.tileHeight}; binfile.Product(sizes...) == 0 ||
		max(im.width, im.height, im.tileWidth, im.tileHeight) >= 1<<31 || im.samples == 0 || im.samples >= 1<<16 {
		damaged("an image of %d × %d pixels has tiles of %d × %d, and %d bands", im.width, im.height, im.tileWidth, im.tileHeight, im.samples)
	}
	if im.together = im.samples; d.integer(tagPlanar, 1) == 2 {
		im.together = 1
	}
	format := d.integer(tagSampleFormat, 1)
	im.number = binfile.Number{Kind: map[int]binfile.Kind{1: binfile.Unsigned, 2: binfile.Signed, 3: binfile.Float}[format], Size: im.bits / 8, BigEndian: d.bigEndian}
	if im.bits%8 == 0 && !im.number.Valid() || im.bits%8 != 0 && (format != 1 || im.bits > 32 || im.predictor != 1) {
		unsupported(rewrite, "the GeoTIFF has values of %d bits in TIFF's format %d, which are not read", im.bits, format)
	}
	if _, ok := decompressors[im.compression]; !ok {
		unsupported(rewrite, "the GeoTIFF is compressed with %s, which is not read", cmp.Or(unreadCompressions[im.compression], fmt.Sprint("method ", im.compression)))
	}
	switch {
	case im.compression == uncompressed || im.compression == 32773:
		im.predictor = 1
	case im.predictor == 3:
		im.number.BigEndian = true
	case im.predictor != 1 && im.predictor != 2:
		damaged("it has the unknown predictor %d", im.predictor)
	}
	if size := binfile.Product(im.rowBytes(), im.tileHeight); im.compression != uncompressed && size > binfile.MaxBlock {
		unsupported(rewrite, "the GeoTIFF is compressed in pieces of %d MiB, and the limit is %d MiB", size>>20, binfile.MaxBlock>>20)
	}
	across, down := im.tiles()
	for _, id := range []int{im.offsets, im.sizes} {
		t := d.tags[id]
		if need := binfile.Product(across, down, im.samples/im.together); t.count < need {
			damaged("it lists %d of its %d tiles or strips", t.count, need)
		}
		d.in.Need(t.at, uint64(t.count*t.number.Size))
	}
	return im
}

func (im *image) rowBytes() int { return (im.tileWidth*im.together*im.bits + 7) / 8 }

func (im *image) tiles() (across, down int) {
	return (im.width + im.tileWidth - 1) / im.tileWidth, (im.height + im.tileHeight - 1) / im.tileHeight
}

func (l layer) read(dst []float64, w raster.Window) {
	across, down := l.tiles()
	for top := w.Row - w.Row%l.tileHeight; top < w.Row+w.Rows; top += l.tileHeight {
		for left := w.Column - w.Column%l.tileWidth; left < w.Column+w.Columns; left += l.tileWidth {
			tile := (l.sample/l.together*down+top/l.tileHeight)*across + left/l.tileWidth
			at, size := uint64(l.item(l.offsets, tile)), l.item(l.sizes, tile)
			from, to := max(left, w.Column), min(left+l.tileWidth, w.Column+w.Columns)
			firstBit, step := ((from-left)*l.together+l.sample%l.together)*l.bits, l.together*l.bits
			length := (firstBit%8 + (to-from-1)*step + l.bits + 7) / 8
			for row := max(top, w.Row); row < min(top+l.tileHeight, w.Row+w.Rows); row++ {
				out := dst[(row-w.Row)*w.Columns+from-w.Column:][:to-from]
				offset := binfile.Product(row-top, l.rowBytes()) + firstBit/8
				switch {
				case size == 0:
					for i := range out {
						out[i] = l.unwritten
					}
				case l.compression != uncompressed:
					l.unpack(tile, at, size, min(l.tileHeight, l.height-top))
					l.decode(out, l.data[offset:], firstBit%8, step)
				case offset+length > size:
					damaged("tile or strip %d is short of values", tile+1)
				default:
					l.decode(out, l.in.Bytes(at+uint64(offset), uint64(length)), firstBit%8, step)
				}
			}
		}
	}
}

// decode reads values that start at a bit of raw, and lie step bits apart.
func (im *image) decode(dst []float64, raw []byte, bit, step int) {
	if im.bits%8 == 0 {
		im.number.Decode(dst, raw, step/8)
		return
	}
	for i := range dst {
		value := 0
		for b := bit + i*step; b < bit+i*step+im.bits; b++ {
			value = value<<1 | int(raw[b/8]>>(7-b%8)&1)
		}
		dst[i] = float64(value)
	}
}

// unpack leaves a tile in data. Of its rows, those inside the image must be there.
func (im *image) unpack(tile int, at uint64, size, rows int) {
	if tile == im.latest {
		return
	}
	width := im.rowBytes()
	im.latest, im.data = -1, nil
	if im.data = decompressors[im.compression](im.in.Bytes(at, uint64(size)), width*im.tileHeight); len(im.data) < width*rows {
		damaged("tile or strip %d is short of values", tile+1)
	}
	var spare []byte
	for i := range rows {
		switch row := im.data[i*width:][:width]; im.predictor {
		case 2:
			sumValues(row, im.number, im.together)
		case 3:
			spare = append(spare[:0], row...)
			sumValues(spare, binfile.Number{Size: 1}, im.together)
			binfile.Unshuffle(row, spare, im.number.Size)
		}
	}
	im.latest = tile
}

// sumValues adds to each integer of a row the one that lies a number of places before it.
func sumValues(row []byte, n binfile.Number, places int) {
	back, lowest, up := places*n.Size, 0, 1
	if n.BigEndian {
		lowest, up = n.Size-1, -1
	}
	for at := back; at < len(row); at += n.Size {
		carry := 0
		for i, b := 0, at+lowest; i < n.Size; i, b = i+1, b+up {
			carry = carry>>8 + int(row[b]) + int(row[b-back])
			row[b] = byte(carry)
		}
	}
}

// unpackBits undoes PackBits, which has runs of literal bytes and runs of one repeated byte.
func unpackBits(packed []byte, size int) (out []byte) {
	for c := (binfile.Cursor{Data: packed}); c.Left() > 0 && len(out) < size; {
		switch n := c.Int(1); {
		case n < 128:
			out = append(out, c.Bytes(n+1)...)
		case n > 128:
			out = append(out, bytes.Repeat(c.Bytes(1), 257-n)...)
		}
	}
	return out
}

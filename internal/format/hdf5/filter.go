package hdf5

import (
	"bytes"
	"compress/bzip2"
	"encoding/binary"
	"fmt"
	"slices"

	"swe-da/internal/format/binfile"
)

type filter struct {
	id       int
	settings []int
}

func (c *cursor) filters() []filter {
	version, list := c.Int(1), make([]filter, c.Int(1))
	if version == 1 {
		c.Bytes(6)
	}
	for i := range list {
		id, nameSize := c.Int(2), 0
		if version == 1 || id >= 256 {
			nameSize = c.Int(2)
		}
		_, n := c.Int(2), c.Int(2)
		c.Bytes(nameSize)
		list[i].id = id
		for range n {
			list[i].settings = append(list[i].settings, c.Int(4))
		}
		if version == 1 {
			c.Bytes(n % 2 * 4)
		}
	}
	return list
}

// unreadFilters names the filters that are met with and not read.
var unreadFilters = map[int]string{5: "n-bit", 305: "LZO", 32001: "Blosc", 32004: "LZ4",
	32008: "bitshuffle", 32013: "ZFP", 32017: "SZ", 32024: "SZ3", 32026: "Blosc2"}

// unfilter undoes the filters of a chunk, last first.
func (d *Dataset) unfilter(data []byte, skipped uint32) []byte {
	// A checksum inside the compression adds to a chunk, and reading past the end checks the compressor's own.
	limit := d.chunkBytes() + 8
	for i, f := range slices.Backward(d.filters) {
		if skipped>>i&1 != 0 {
			continue
		}
		switch f.id {
		case 1:
			data = binfile.Inflate(data, limit)
		case 2:
			size := d.Type.Size
			if len(f.settings) > 0 {
				size = f.settings[0]
			}
			shuffled := data
			data = make([]byte, len(data))
			binfile.Unshuffle(data, shuffled, max(size, 1))
		case 3:
			c := d.f.over(data)
			data = c.Bytes(len(data) - 4)
			d.f.compare(fletcher32(data), binary.LittleEndian.Uint32(c.Bytes(4)))
		case 4:
			data = unszip(data, f.settings, limit)
		case 6:
			data = d.unscale(data, f.settings)
		case 307:
			data = binfile.Expand(bzip2.NewReader(bytes.NewReader(data)), len(data), limit)
		case 32000:
			data = unLZF(data, limit)
		case 32015:
			data = binfile.Unzstd(data, limit)
		case 32022, 32023: // these round values as they are written, and leave nothing to undo
		default:
			name, known := unreadFilters[f.id]
			if !known {
				name = fmt.Sprint("number ", f.id)
			}
			unsupported("unpack it with `nccopy -F none IN.nc OUT.nc`, where that filter is installed", "the variable %q is packed with the filter %s, which is not read", d.name, name)
		}
	}
	return data
}

// unLZF undoes h5py's own compression: runs of literal bytes, and copies of earlier output.
func unLZF(data []byte, limit int) (out []byte) {
	for c := (binfile.Cursor{Data: data}); c.Left() > 0 && len(out) < limit; {
		control := c.Int(1)
		n := control >> 5
		if n == 0 {
			out = append(out, c.Bytes(control+1)...)
			continue
		}
		if n == 7 {
			n += c.Int(1)
		}
		back := control&31<<8 + c.Int(1) + 1
		if back > len(out) {
			damaged("compressed data cannot be unpacked")
		}
		for range n + 2 {
			out = append(out, out[len(out)-back])
		}
	}
	return out
}

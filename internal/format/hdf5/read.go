package hdf5

import (
	"math"
	"slices"

	"swe-da/internal/format/binfile"
)

// ReadNumbers fills dst with the box of count values from start on. What lies
// beyond the dataset's shape is NaN. Strings of one byte are read as their codes.
func (d *Dataset) ReadNumbers(dst []float64, start, count []int) (err error) {
	defer d.f.in.Catch(&err)
	defer d.f.begin()()
	number := d.Type.Number
	if d.Type.Class == FixedString && number.Size == 1 {
		number.Kind = binfile.Unsigned
	} else if d.Type.Class != Numeric {
		unsupported("name a variable of numbers", "the variable %q does not hold plain numbers", d.name)
	}
	fill := []float64{0}
	if d.fill != nil {
		number.Decode(fill, d.fill, 0)
	}
	for i := range start {
		if start[i]+count[i] > d.Shape[i] {
			set(dst, math.NaN())
			break
		}
	}
	d.runs(start, count, func(at, n int, raw []byte) {
		if raw == nil {
			set(dst[at:at+n], fill[0])
		} else {
			number.Decode(dst[at:at+n], raw, number.Size)
		}
	})
	return nil
}

func set(dst []float64, x float64) {
	for i := range dst {
		dst[i] = x
	}
}

// ReadStrings is like ReadNumbers for strings. It leaves alone those that were never written.
func (d *Dataset) ReadStrings(dst []string, start, count []int) (err error) {
	defer d.f.in.Catch(&err)
	defer d.f.begin()()
	if d.Type.Class != FixedString && d.Type.Class != VaryingString {
		unsupported("name a variable of text", "the variable %q does not hold text", d.name)
	}
	d.runs(start, count, func(at, n int, raw []byte) {
		if raw != nil {
			d.f.decodeStrings(dst[at:at+n], raw, d.Type)
		}
	})
	return nil
}

// runs visits each run of n values of a box that lie together in the file, with
// its place in the box. Raw is nil where nothing was written.
func (d *Dataset) runs(start, count []int, visit func(at, n int, raw []byte)) {
	rank, size := len(d.Shape), d.Type.Size
	end := make([]int, rank)
	for i := range end {
		if end[i] = min(start[i]+count[i], d.Shape[i]); end[i] <= start[i] {
			return
		}
	}
	box, whole := binfile.Box{Start: start, Count: count}, binfile.Box{Start: make([]int, rank), Count: d.Shape}
	total := binfile.Product(binfile.Product(d.Shape...), size)
	if total == binfile.Huge {
		damaged("the variable %q is larger than any file", d.name)
	}
	switch d.layout {
	case compact:
		if len(d.compact) < total {
			damaged("the variable %q is short of values", d.name)
		}
		binfile.Overlap(box, whole, start, end, func(at, from, n int) { visit(at, n, d.compact[from*size:]) })
	case contiguous:
		if d.address == undefined {
			binfile.Overlap(box, whole, start, end, func(at, _, n int) { visit(at, n, nil) })
			return
		}
		origin := d.f.position(d.address)
		d.f.in.Need(origin, uint64(total))
		var buffer []byte
		binfile.Overlap(box, whole, start, end, func(at, from, n int) {
			for done, most := 0, 1+(1<<18)/size; done < n; done += most {
				part := min(most, n-done)
				buffer = slices.Grow(buffer[:0], part*size)[:part*size]
				d.f.in.Fill(buffer, origin+uint64((from+done)*size))
				visit(at+done, part, buffer)
			}
		})
	case chunked:
		d.chunkRuns(box, end, visit)
	default:
		unsupported("gather it into one file with `h5repack -l CONTI IN.h5 OUT.h5`", "the values of %q are kept in other files", d.name)
	}
}

func (d *Dataset) chunkRuns(box binfile.Box, end []int, visit func(at, n int, raw []byte)) {
	if d.chunkBytes() > binfile.MaxBlock {
		unsupported("rewrite it in smaller chunks with `nccopy -c DIMENSION/256,OTHER/256 IN.nc OUT.nc`", "the variable %q has chunks of %d MiB, and the limit is %d MiB", d.name, d.chunkBytes()>>20, binfile.MaxBlock>>20)
	}
	rank := len(end)
	first, past := make([]int, rank), d.across(end)
	for i := range first {
		first[i] = box.Start[i] / d.Chunk[i]
	}
	piece, low, high := binfile.Box{Start: make([]int, rank), Count: d.Chunk}, make([]int, rank), make([]int, rank)
	for place, more := slices.Clone(first), true; more; more = binfile.Advance(place, first, past) {
		edge := false
		for i, p := range place {
			piece.Start[i] = p * d.Chunk[i]
			low[i], high[i] = max(piece.Start[i], box.Start[i]), min(piece.Start[i]+d.Chunk[i], end[i])
			edge = edge || piece.Start[i]+d.Chunk[i] > d.Shape[i]
		}
		c, written := d.find(place)
		if !written {
			binfile.Overlap(box, piece, low, high, func(at, _, n int) { visit(at, n, nil) })
			continue
		}
		if edge && d.plainEdges {
			c.skipped = math.MaxUint32
		}
		data := d.load(c)
		binfile.Overlap(box, piece, low, high, func(at, from, n int) { visit(at, n, data[from*d.Type.Size:]) })
	}
}

func (d *Dataset) load(c chunk) []byte {
	key := cacheKey{d, c}
	if data, ok := d.f.cache.data[key]; ok {
		return data
	}
	data := d.unfilter(d.f.in.Bytes(d.f.position(c.address), uint64(c.size)), c.skipped)
	if len(data) != d.chunkBytes() {
		damaged("a chunk of %q has %d bytes in place of %d", d.name, len(data), d.chunkBytes())
	}
	d.f.cache.add(key, data)
	return data
}

// chunkCache keeps the latest chunks, so that reading one time after another unpacks each once.
type chunkCache struct {
	data  map[cacheKey][]byte
	order []cacheKey
	size  int
}

type cacheKey struct {
	d *Dataset
	c chunk
}

const (
	cacheBytes = 64 << 20
	entryBytes = 256 // bytes that an entry costs besides its data
)

func (c *chunkCache) add(key cacheKey, data []byte) {
	if c.data == nil {
		c.data = map[cacheKey][]byte{}
	}
	for c.size += cap(data) + entryBytes; c.size > cacheBytes && len(c.order) > 0; c.order = c.order[1:] {
		c.size -= cap(c.data[c.order[0]]) + entryBytes
		delete(c.data, c.order[0])
	}
	c.data[key], c.order = data, append(c.order, key)
}

package hdf5

import (
	"encoding/binary"
	"math"
	"slices"

	"swe-da/internal/format/binfile"
)

// bitReader reads a stream whose bytes start with their highest bit.
type bitReader struct {
	data []byte
	at   int
}

func (r *bitReader) read(n int) (value uint64) {
	if r.at+n > 8*len(r.data) {
		damaged("compressed data end too soon")
	}
	for n > 0 {
		left := 8 - r.at%8
		take := min(left, n)
		value = value<<take | uint64(r.data[r.at/8])>>(left-take)&(1<<take-1)
		r.at, n = r.at+take, n-take
	}
	return value
}

// unary counts the zeros before the next one.
func (r *bitReader) unary() (n uint64) {
	for r.read(1) == 0 {
		n++
	}
	return n
}

func appendInteger(b []byte, value uint64, size int, bigEndian bool) []byte {
	b = binary.LittleEndian.AppendUint64(b, value)[:len(b)+size]
	if bigEndian {
		slices.Reverse(b[len(b)-size:])
	}
	return b
}

// unscale undoes the scale-offset filter, which keeps each value's excess over
// the least in as few bits as will do. Floats are first rounded to some decimals.
func (d *Dataset) unscale(data []byte, settings []int) []byte {
	const head, withFill = 21, 1
	t := d.Type
	if len(settings) < 8 || t.Class != Numeric || t.Kind == binfile.Float && t.Size == 2 {
		damaged("the scale-offset filter of %q has no settings for its type", d.name)
	}
	if t.Kind != binfile.Float && settings[1] == 8*t.Size {
		return data
	}
	c := d.f.over(data)
	width, _, least := c.Int(4), c.Int(1), c.Uint(8)
	c.Bytes(head - c.At)
	count, decimals := binfile.Product(d.Chunk...), math.Pow(10, float64(int32(settings[1])))
	if width > 8*t.Size || width == 0 && count > 1<<24 { // a constant chunk has no bytes to vouch for its size
		damaged("a chunk of %q has %d values of %d bits", d.name, count, width)
	}
	var out []byte
	for r := (bitReader{data: data[head:]}); len(out) < count*t.Size; {
		var value uint64
		if width == 8*t.Size {
			out = appendInteger(out, c.Uint(t.Size), t.Size, t.BigEndian)
			continue
		}
		switch excess := r.read(width); {
		case settings[7] == withFill && excess == 1<<width-1:
			out = append(out, d.fill...)
			out = append(out, make([]byte, t.Size-len(d.fill))...)
			continue
		case t.Kind != binfile.Float:
			value = least + excess
		case t.Size == 4:
			value = uint64(math.Float32bits(float32(excess)/float32(decimals) + math.Float32frombits(uint32(least))))
		default:
			value = math.Float64bits(float64(excess)/decimals + math.Float64frombits(least))
		}
		out = appendInteger(out, value, t.Size, t.BigEndian)
	}
	return out
}

// unszip undoes szip, which is the Rice coding of CCSDS 121.0. Each line of
// samples is coded by itself, in blocks, and is padded to a whole number of them.
func unszip(data []byte, settings []int, limit int) (out []byte) {
	const bigEndian, predicted = 16, 32
	if len(settings) < 4 || settings[1] < 2 || settings[1] > 64 || settings[1]%2 != 0 || settings[3] < 1 || settings[3] > 1<<16 ||
		!slices.Contains([]int{8, 16, 32, 64}, settings[2]) {
		damaged("the szip filter has impossible settings")
	}
	c := binfile.Cursor{Data: data}
	size, line, planes := min(c.Int(4), limit), settings[3], 1
	r := rice{bitReader: bitReader{data: data[4:]}, block: settings[1], width: settings[2], predicted: settings[0]&predicted != 0}
	if r.width > 16 { // wide values are coded as bytes, shuffled
		planes, r.width = r.width/8, 8
	}
	for len(out) < size {
		n := min(line, (size-len(out)+r.width/8-1)/(r.width/8))
		for _, sample := range r.line((line+r.block-1)/r.block, n)[:n] {
			out = appendInteger(out, sample, r.width/8, settings[0]&bigEndian != 0)
		}
	}
	whole := make([]byte, len(out))
	binfile.Unshuffle(whole, out, planes)
	return whole
}

type rice struct {
	bitReader
	block, width int
	predicted    bool // a line is its first sample and then the steps from each to the next
	samples      []uint64
}

// line decodes at least n samples of a line of that many blocks.
func (r *rice) line(blocks, n int) []uint64 {
	idBits := 2 + r.width/8
	for r.samples = r.samples[:0]; len(r.samples) < n; {
		done, id := len(r.samples)/r.block, int(r.read(idBits))
		end, paired := (done+1)*r.block, id == 0 && r.read(1) == 1
		if r.predicted && done == 0 {
			r.samples = append(r.samples, r.read(r.width))
		}
		switch first := len(r.samples); {
		case paired:
			r.pairs(end)
		case id == 0: // a run of zero blocks, where 5 means to the end of the segment of 64
			run := int(r.unary()) + 1
			if run == 5 {
				run = 64 - done%64
			} else if run > 5 {
				run--
			}
			r.samples = append(r.samples, make([]uint64, min(done+run, blocks)*r.block-first)...)
		case id == 1<<idBits-1:
			for range end - first {
				r.samples = append(r.samples, r.read(r.width))
			}
		default:
			for range end - first {
				r.samples = append(r.samples, r.unary()<<(id-1))
			}
			for i := first; i < end; i++ {
				r.samples[i] |= r.read(id - 1)
			}
		}
	}
	if r.predicted {
		r.sumSteps()
	}
	return r.samples
}

// pairs decodes two small samples from each code, which counts along the diagonals of their table.
func (r *rice) pairs(end int) {
	for len(r.samples) < end {
		second, sum := r.unary(), uint64(0)
		for second > sum {
			sum++
			second -= sum
		}
		if len(r.samples)%2 == 0 {
			r.samples = append(r.samples, sum-second)
		}
		r.samples = append(r.samples, second)
	}
}

// sumSteps turns steps into samples. Steps alternate in sign, until one way would leave the range.
func (r *rice) sumSteps() {
	most := uint64(1)<<r.width - 1
	for i := 1; i < len(r.samples); i++ {
		switch last, step := r.samples[i-1], r.samples[i]; {
		case step > 2*min(last, most-last) && last > most/2:
			r.samples[i] = most - step
		case step > 2*min(last, most-last):
		case step%2 == 0:
			r.samples[i] = last + step/2
		default:
			r.samples[i] = last - (step+1)/2
		}
	}
}

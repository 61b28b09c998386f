package binfile

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
)

// MaxBlock is the most bytes that one compressed chunk, tile or strip may hold.
const MaxBlock = 1 << 30

// Expand reads a decompressor to its end, or until it has given limit bytes.
// Its memory grows with what comes out, and not with what the header promised.
func Expand(r io.Reader, packed, limit int) []byte {
	out := make([]byte, 0, min(limit, 8*packed+1024))
	for len(out) < limit {
		if len(out) == cap(out) {
			out = slices.Grow(out, min(3*len(out), limit-len(out)))
		}
		n, err := r.Read(out[len(out):min(cap(out), limit)])
		if out = out[:len(out)+n]; errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			Damaged("compressed data cannot be unpacked (%v)", err)
		}
	}
	return out
}

// Inflate undoes zlib's deflate, and checks its checksum if the data are shorter than limit.
func Inflate(packed []byte, limit int) []byte {
	r, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		Damaged("compressed data cannot be unpacked (%v)", err)
	}
	return Expand(r, len(packed), limit)
}

// zstdWindow is what Zstandard's strongest level needs.
const zstdWindow = 128 << 20

var zstdReaders = sync.Pool{New: func() any {
	r, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(true), zstd.WithDecoderMaxWindow(zstdWindow)) // the options are valid
	return r
}}

// Unzstd undoes Zstandard.
func Unzstd(packed []byte, limit int) []byte {
	r := zstdReaders.Get().(*zstd.Decoder)
	defer zstdReaders.Put(r)
	if err := r.Reset(bytes.NewReader(packed)); err != nil {
		Damaged("compressed data cannot be unpacked (%v)", err)
	}
	return Expand(r, len(packed), limit)
}

// Unshuffle gathers into dst the bytes of each value of that size, which in src
// are all the first bytes, then all the second bytes, and so on.
func Unshuffle(dst, src []byte, size int) {
	n := len(src) / size
	for b := 0; b < size && n > 0; b++ {
		for i, x := range src[b*n:][:n] {
			dst[i*size+b] = x
		}
	}
	copy(dst[n*size:], src[n*size:])
}

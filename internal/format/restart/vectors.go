package restart

import (
	"io"
	"iter"
	"math"
	"os"
	"slices"
)

// FirstWithVectors is the first format that has vectors after the gob value.
const FirstWithVectors = 3

// chunk is how many values are turned into bytes at a time.
const chunk = 8192

func writeVectors(w io.Writer, vectors iter.Seq[[]float64]) error {
	buffer := make([]byte, 8*chunk)
	for x := range vectors {
		if _, err := w.Write(be.AppendUint64(buffer[:0], uint64(len(x)))); err != nil {
			return err
		}
		for values := range slices.Chunk(x, chunk) {
			for i, value := range values {
				be.PutUint64(buffer[8*i:], math.Float64bits(value))
			}
			if _, err := w.Write(buffer[:8*len(values)]); err != nil {
				return err
			}
		}
	}
	return nil
}

// Vector reads the next of the file's vectors. An empty one is nil.
func (f *File) Vector() ([]float64, error) {
	file, err := os.Open(f.Path)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // only read
	n, err := f.length(file, 8)
	if n == 0 {
		return nil, err
	}
	x, buffer := make([]float64, n), make([]byte, 8*min(n, chunk))
	for values := range slices.Chunk(x, chunk) {
		if err := f.take(file, buffer[:8*len(values)]); err != nil {
			return nil, err
		}
		for i := range values {
			values[i] = math.Float64frombits(be.Uint64(buffer[8*i:]))
		}
	}
	return x, nil
}

// length reads the number of the items that follow, each of size bytes.
func (f *File) length(file io.ReaderAt, size int64) (int64, error) {
	var word [8]byte
	if f.end-f.next >= int64(len(word)) {
		if err := f.take(file, word[:]); err != nil {
			return 0, err
		}
		if n := be.Uint64(word[:]); n <= uint64((f.end-f.next)/size) {
			return int64(n), nil
		}
	}
	return 0, f.damaged("it holds less than it says")
}

// take reads the next bytes.
func (f *File) take(file io.ReaderAt, dst []byte) error {
	_, err := file.ReadAt(dst, f.next)
	f.next += int64(len(dst))
	return err
}

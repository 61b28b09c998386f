// Package binfiletest helps to test the readers of binary files.
package binfiletest

import (
	"bytes"
	"compress/gzip"
	"io"
	"math/rand/v2"
	"os"
	"runtime/metrics"
	"slices"
	"testing"

	"swe-da/internal/format/binfile"
	"swe-da/internal/format/input/inputtest"
)

// Unzip returns the content of a gzipped test file.
func Unzip(tb testing.TB, path string) []byte {
	tb.Helper()
	packed, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	r, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		tb.Fatal(err)
	}
	data, err := io.ReadAll(r)
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

// InMemory makes a file of data.
func InMemory(data []byte) *binfile.File {
	return &binfile.File{ReaderAt: bytes.NewReader(data), Size: int64(len(data)), Path: "test", Format: "test"}
}

// Survive checks that reading a small file ends in success or in a clear error,
// and allocates no more than so small a file can justify. It reports whether the file was refused.
func Survive(t *testing.T, data []byte, read func(data []byte) error) bool {
	t.Helper()
	before := allocated()
	refused := inputtest.Refusal(t, read(data))
	if used := allocated() - before; used > 200<<20 {
		t.Fatalf("a file of %d bytes took %d MiB", len(data), used>>20)
	}
	return refused
}

func allocated() uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// Damage gives [Survive] damaged copies of a good file, which are the same in every run.
func Damage(t *testing.T, good []byte, copies int, read func(data []byte) error) {
	t.Helper()
	if err := read(good); err != nil {
		t.Fatal(err)
	}
	random, refused := rand.New(rand.NewPCG(1, uint64(len(good)))), 0
	for range copies {
		data := slices.Clone(good)
		for range 1 + random.IntN(3) {
			at := random.IntN(len(data))
			for tries := 0; tries < 8 && good[at] == 0; tries++ { // most zeros are padding
				at = random.IntN(len(data))
			}
			switch at = min(at+random.IntN(2)*random.IntN(8), len(data)-1); random.IntN(12) {
			case 0:
				data = data[:max(at, 1)]
			case 1, 2:
				copy(data[at:], "\xff\xff\xff\x7f\xff\xff\xff\x7f"[:1+random.IntN(8)])
			case 3, 4:
				copy(data[at:], good[random.IntN(len(good)-8):][:8])
			case 5, 6, 7:
				data[at] ^= 1 << random.IntN(8)
			default:
				data[at] = []byte{0, 1, 2, 3, 8, 64, 128, 255}[random.IntN(8)]
			}
		}
		if Survive(t, data, read) {
			refused++
		}
	}
	if refused == 0 {
		t.Error("no damage was noticed")
	}
}

package restart

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"swe-da/internal/format/input"
	"swe-da/internal/sharedtest"
)

type state struct {
	Step int
	Z    []float64
}

func readState(dir string) (*state, error) {
	file, err := Read(dir)
	if file == nil {
		return nil, err
	}
	return Decode[state](file)
}

// twoRestarts writes steps 1 and 2, and returns the folder and the newest file's bytes.
func twoRestarts(t *testing.T) (dir string, data []byte) {
	dir = t.TempDir()
	for step := 1; step <= 2; step++ {
		if err := Write(dir, &state{step, []float64{0.1, -3e-300}}, slices.Values([][]float64{{1, 2}})); err != nil {
			t.Fatal(err)
		}
	}
	data, err := os.ReadFile(filepath.Join(dir, Name))
	if err != nil {
		t.Fatal(err)
	}
	return dir, data
}

func TestNewestThenPreviousThenNone(t *testing.T) {
	dir, _ := twoRestarts(t)
	for i, name := range []string{Name, Previous} {
		got, err := readState(dir)
		if err != nil || got.Step != 2-i || !slices.Equal(got.Z, []float64{0.1, -3e-300}) {
			t.Fatalf("%s: got %v, %v", name, got, err)
		}
		if err := os.Remove(filepath.Join(dir, name)); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := readState(dir); got != nil || err != nil {
		t.Errorf("an empty folder gave %v, %v", got, err)
	}
}

func TestAnyDamageIsNamed(t *testing.T) {
	dir, sound := twoRestarts(t)
	sharedtest.Property(t, func(t *rapid.T) {
		data := slices.Clone(sound)
		at := rapid.IntRange(0, len(data)-1).Draw(t, "at")
		if rapid.Bool().Draw(t, "cut") {
			data = data[:at]
		} else {
			data[at] ^= rapid.ByteMin(1).Draw(t, "bits")
		}
		if err := os.WriteFile(filepath.Join(dir, Name), data, 0o666); err != nil {
			t.Fatal(err)
		}
		_, err := readState(dir)
		bad, ok := errors.AsType[*input.Error](err)
		if !ok || !strings.Contains(bad.Problem, "damaged") || !strings.Contains(bad.Fix, Previous) {
			t.Fatalf("got %v", err)
		}
	})
}

func TestVectorsComeBackBitForBitAndNoMore(t *testing.T) {
	dir := t.TempDir()
	sharedtest.Property(t, func(t *rapid.T) {
		var vectors [][]float64
		for _, n := range rapid.SliceOfN(rapid.SampledFrom([]int{0, 1, 7, chunk, chunk + 1}), 0, 3).Draw(t, "lengths") {
			x, bits := make([]float64, n), rapid.Uint64().Draw(t, "bits")
			for i := range x {
				x[i] = math.Float64frombits(bits * uint64(i+1))
			}
			vectors = append(vectors, x)
		}
		var data bytes.Buffer // Write would wait for the disk
		if err := errors.Join(encode(&data, &state{Step: 1}, slices.Values(vectors)), os.WriteFile(filepath.Join(dir, Name), data.Bytes(), 0o666)); err != nil {
			t.Fatal(err)
		}
		file, err := Read(dir)
		if err != nil {
			t.Fatal(err)
		}
		for i, want := range vectors {
			got, err := file.Vector()
			if err != nil || !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }) {
				t.Fatalf("vector %d differs; error %v", i, err)
			}
		}
		if _, err := file.Vector(); err == nil || !strings.Contains(err.Error(), "damaged") {
			t.Fatalf("a vector past the last gives %v", err)
		}
	})
}

func TestLaterVersionIsRefused(t *testing.T) {
	dir, data := twoRestarts(t)
	binary.BigEndian.PutUint32(data[len(magic):], Version+1)
	end := len(data) - 4
	binary.BigEndian.PutUint32(data[end:], crc32.Checksum(data[:end], castagnoli))
	if err := os.WriteFile(filepath.Join(dir, Name), data, 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := readState(dir); err == nil || !strings.Contains(err.Error(), "format version 4") {
		t.Errorf("got %v", err)
	}
}

func TestFailedWriteKeepsTheLastGoodRestart(t *testing.T) {
	dir, _ := twoRestarts(t)
	unwritable := make(chan int)
	if err := Write(dir, &unwritable, nil); err == nil || !strings.Contains(err.Error(), Name) {
		t.Errorf("got %v", err)
	}
	if got, err := readState(dir); err != nil || got.Step != 2 {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestLookupAndSet(t *testing.T) {
	for key, want := range map[string]bool{"a": true, "a.0.b": true, "a.1": false, "a.0.b.c": false} {
		if (Lookup([]byte(`{"a":[{"b":1}]}`), key) != nil) != want {
			t.Errorf("%s: want %v", key, want)
		}
	}
	if got := string(Set([]byte(`{"a":{"b":1}}`), "a.c.d", []byte("2"))); got != `{"a":{"b":1,"c":{"d":2}}}` {
		t.Error(got)
	}
}

func TestDifferences(t *testing.T) {
	got := Differences(
		[]byte(`{"time":{"duration":1,"step":600},"tide":[{"a":1}],"held":["A"],"gone":null,"law":"none"}`),
		[]byte(`{"time":{"duration":2,"step":300},"tide":[{"a":2}],"held":["A","B"],"law":"none"}`),
		func(key string) bool { return key == "time.duration" })
	want := []string{`held was ["A"] and is now ["A","B"]`, "tide.0.a was 1 and is now 2", "time.step was 600 and is now 300"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

package fort19

import (
	"math"
	"path/filepath"
	"testing"

	"pgregory.net/rapid"

	"swe-da/internal/format/input/inputtest"
)

const sample = "600 ! ETIMINC\n0\n0.1\n0.4 ! a comment\n0.5\n1\n2\n9\n"

func TestRecordsAreInterpolated(t *testing.T) {
	path := filepath.Join(t.TempDir(), "fort.19")
	inputtest.Write(t, path, sample)
	r, err := Read(path, 2)
	if err != nil {
		t.Fatal(err)
	}
	for at, want := range map[float64]float64{-5: 0.1, 150: 0.2, 1200: 2, 1e9: 2} {
		if got := r.At(1, at); math.Abs(got-want) > 1e-12 {
			t.Errorf("at %g s got %g, want %g", at, got, want)
		}
	}
	if r.Cover(path, 0, 1200) != nil || r.Cover(path, 0, 1201) == nil {
		t.Errorf("the records span %g s, want 1200", r.Span())
	}
}

func TestDamagedRecordsAreFiniteOrRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "fort.19")
	rapid.Check(t, func(t *rapid.T) {
		inputtest.Write(t, path, inputtest.Damage(t, sample))
		r, err := Read(path, 2)
		if !inputtest.Refusal(t, err) && math.IsNaN(r.At(1, 700)) {
			t.Fatalf("got %v", r)
		}
	})
}

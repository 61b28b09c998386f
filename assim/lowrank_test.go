package assim

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// spectral is a tall diagonal matrix whose square has these eigenvalues.
type spectral []float64

func (s spectral) dims() (rows int, cols space) { return 2 * len(s), space{held: len(s), size: len(s)} }

func (spectral) flat() float64 { return negligible }

func (s spectral) apply(_ context.Context, dst, v columns) error {
	for j := range dst {
		clear(dst[j])
		for i, value := range s {
			dst[j][i] = math.Sqrt(value) * v[j][i]
		}
	}
	return nil
}

func (s spectral) transpose(ctx context.Context, dst, rows columns) error {
	return s.apply(ctx, dst, rows)
}

func TestKrylovFindsTheLeadingEigenvalues(t *testing.T) {
	for name, value := range map[string]func(i float64) float64{
		"fast decay": func(i float64) float64 { return 1e7 * math.Pow(0.7, i) },
		"slow decay": func(i float64) float64 { return 1e4 * math.Pow(1+i, -3) },
		"repeated":   func(i float64) float64 { return 100*max(0, min(1, 40-i)) + 1e-3/(1+i) },
		"low rank":   func(i float64) float64 { return 10 * max(0, 5-i) },
	} {
		f := make(spectral, 2000)
		for i := range f {
			f[i] = value(float64(i))
		}
		got, err := decompose(t.Context(), f, DefaultRank, nil)
		must(t, err)
		n := floats.Count(func(x float64) bool { return x > 1 }, f)
		if len(got.values) < n || got.rest > negligibleSum*negligible || got.swept > 600 {
			t.Fatalf("%s: found %d of %d, leaving %g, in %d columns", name, len(got.values), n, got.rest, got.swept)
		}
		near(t, name, floats.DivTo(make([]float64, n), got.values[:n], f[:n]), slices.Repeat([]float64{1}, n), 5e-3)

		again, err := decompose(t.Context(), f, DefaultRank, got.left[:n])
		must(t, err)
		near(t, name+", from a guess", floats.DivTo(make([]float64, n), again.values[:n], f[:n]), slices.Repeat([]float64{1}, n), 5e-3)
		if again.swept >= got.swept {
			t.Errorf("%s: a good guess took %d columns, and none %d", name, again.swept, got.swept)
		}

		short, err := decompose(t.Context(), f, 3, nil)
		must(t, err)
		if len(short.values) != 3 || short.rest < 1 {
			t.Errorf("%s at rank 3: %v, leaving %g", name, short.values, short.rest)
		}
	}
}

// The same system has thousands of observations, and more controls than the rank.
func TestJointDCAtLowRankMatchesFullRank(t *testing.T) {
	l := newLinear(60, 60, 2, 10)
	times := floats.Span(make([]float64, 300), 5, 40)
	w := Window{Steps: 40, Observations: l.observe(60, times...)}
	want, full := l.analyse(t, Options{Method: DC}, w)
	got, low := l.analyse(t, Options{Method: DC, Rank: 40}, w)
	near(t, "analysis", got, want, 1e-4)
	if s := low.Spectrum; s.Size != 3000 || s.Raised != full.Spectrum.Raised || s.Raised > 2997 || s.Truncated {
		t.Errorf("%+v, against %d raised at full rank", s, full.Spectrum.Raised)
	}
	if _, cut := l.analyse(t, Options{Method: DC, Rank: 2}, w); !cut.Spectrum.Truncated {
		t.Errorf("rank 2 is not reported as too small: %+v", cut.Spectrum)
	}
}

package assim

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"swe-da/adjoint"
	"swe-da/internal/numeric/ranks"
)

// figures are what a rank has found, by name.
type figures map[string][]float64

func (f figures) add(name string, values ...float64) { f[name] = append(f[name], values...) }

// onRanks returns the first rank's figures, which must be those of the others to the last bit.
func onRanks(t *testing.T, size int, body func(g *ranks.Group, f figures) error) figures {
	t.Helper()
	all := make([]figures, size)
	must(t, ranks.Simulate(size, func(g *ranks.Group) error {
		all[g.Rank()] = figures{}
		return body(g, all[g.Rank()])
	}))
	for rank, f := range all {
		for name, want := range all[0] {
			near(t, fmt.Sprintf("%s on rank %d of %d", name, rank, size), f[name], want, 0)
		}
	}
	return all[0]
}

// inspect notes all the diagnostics of a cost.
func (f figures) inspect(ctx context.Context, c *Cost) error {
	spectrum, err1 := c.Spectrum(ctx)
	bound, err2 := c.Bound(ctx)
	ratio, err3 := c.Ratio(ctx, Sampling{Samples: 3})
	checks, err4 := c.Check(ctx)
	f.add("spectrum", spectrum.Eigenvalues[0])
	f.add("diagnostics", bound.Smallest, ratio.Mean, float64(len(checks)))
	if slices.ContainsFunc(checks, func(c adjoint.Check) bool { return !(c.Mismatch < 1e-12 && (c.Exact || c.Order > 1.9)) }) {
		return fmt.Errorf("%v", checks)
	}
	return errors.Join(err1, err2, err3, err4)
}

func TestRanksAgreeWithOneProcess(t *testing.T) {
	for name, test := range map[string]struct {
		stateColumns, theta int
		rough               bool
		Options
	}{
		"4D-Var":               {10, 2, false, Options{}},
		"parameters alone":     {0, 3, false, Options{Method: DC}},
		"state alone":          {10, 0, false, Options{Method: DC, AutoInflation: true}},
		"few state columns":    {3, 2, false, Options{Method: DC, Predicted: Propagated, Minimiser: GaussNewton}},
		"static":               {10, 0, false, Options{Method: DCWME, Predicted: Static}},
		"low rank":             {40, 2, false, Options{Rank: 13}},
		"rough":                {10, 2, true, Options{}},
		"room for some states": {10, 2, false, Options{Budget: adjoint.Budget{Bytes: 400}}},
	} {
		body := func(g *ranks.Group, f figures) error {
			l := newLinear(10, test.stateColumns, test.theta, 4)
			p, rows := l.on(g)
			if test.rough {
				p.Rough = &Rough{Stride: 1, New: func(int) (adjoint.Model, error) { return p.Model, nil }}
			}
			test := test
			test.Tolerance = 1e-14
			a, err := New(p, test.Options)
			if err != nil {
				return err
			}
			states, observations := rows.Cut(0, 1), l.observe(0.5, 1, 2.5, 4, 6, 7, 9.5, 10, 11)
			carry := Carry{State: states.Pick(l.carry().State), Params: l.carry().Params}
			for start := 0; start < 12; start += 6 {
				result, err := a.Cycle(t.Context(), &carry, Window{
					Steps: 6, Observations: After(observations, start, start+6), Bands: 4, Residuals: true, Covariance: true,
					Inspect: func(c *Cost) error { return f.inspect(t.Context(), c) },
					Screen: func(all []Observation, background []float64) []Observation {
						f.add("background", background...)
						return all
					},
				})
				if err != nil {
					return err
				}
				f.add("carry", slices.Concat(states.GatherAll(carry.State), carry.Params, carry.Variances)...)
				f.add("costs", result.CostInitial, result.CostFinal, result.Inflation)
				f.add("bands", slices.Concat(result.Bands...)...)
				f.add("variances", rows.GatherAll(result.Covariance.Variances(50))...)
				for _, r := range result.Residuals {
					f.add("residuals", r.Fitted, r.LeftOut, r.Variance)
				}
			}
			return nil
		}
		want := onRanks(t, 1, body)
		for _, size := range []int{2, 3} {
			for what, got := range onRanks(t, size, body) {
				near(t, fmt.Sprintf("%s: %s on %d ranks", name, what, size), got, want[what], 1e-5*max(slices.Max(got), 1))
			}
		}
	}
}

func TestConformOnRanks(t *testing.T) {
	onRanks(t, 3, func(g *ranks.Group, f figures) error {
		l := newLinear(10, 10, 2, 1)
		p, rows := l.on(g)
		checks, err := adjoint.Conform(t.Context(), p.Model, adjoint.Run{Steps: 5, State: rows.Cut(0, 1).Pick(l.carry().State)}, 0)
		if len(checks) != 2 || !checks[0].Passed() || !checks[1].Passed() {
			return fmt.Errorf("%v: %w", checks, err)
		}
		f.add("mismatches", checks[0].Mismatch, checks[1].Mismatch)
		return nil
	})
}

// overflowing is a model whose third state is infinite at its first entry, which some ranks lack.
type overflowing struct{ adjoint.Model }

func (m overflowing) Step(dst []float64, at adjoint.Clock, past [][]float64) error {
	err := m.Model.Step(dst, at, past)
	if at.K == 3 {
		dst[0] = math.Inf(1)
	}
	return err
}

func TestOneRanksFaultIsAnErrorOnAll(t *testing.T) {
	for name, spoil := range map[string]func(l *linear, w *Window){
		"diverging": func(l *linear, _ *Window) { l.Model = overflowing{l.Model} },
		"carry":     func(l *linear, _ *Window) { l.background[0] = math.NaN() },
		"forget":    func(_ *linear, w *Window) { w.Forget = []int{0} }, // which only the first holds
	} {
		failed := onRanks(t, 3, func(g *ranks.Group, f figures) error {
			l := newLinear(10, 10, 2, 2)
			w := Window{Steps: 4, Observations: l.observe(1, 2, 4)}
			spoil(l, &w)
			p, rows := l.on(g)
			a, err := New(p, Options{})
			if err != nil {
				return err
			}
			if _, err = a.Cycle(t.Context(), &Carry{State: rows.Cut(0, 1).Pick(l.carry().State)}, w); err != nil {
				f.add("errors", 1)
			}
			f.add("ranks still in step", g.Total(1))
			return nil
		})
		near(t, name, failed["errors"], []float64{1}, 0)
	}
}

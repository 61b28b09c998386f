package control

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"swe-da/adjoint"
	"swe-da/assim"
	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/numeric/ranks"
	"swe-da/internal/setup/coast"
)

// figures are what a rank has found, by name.
type figures map[string][]float64

func (f figures) add(name string, values ...float64) { f[name] = append(f[name], values...) }

// onRanks loads a finer basin on each rank. It returns the first's figures, which must be the others' to the last bit.
func onRanks(t *testing.T, size int, sets []string, body func(s *Set, f figures) error) figures {
	t.Helper()
	all := make([]figures, size)
	err := ranks.Simulate(size, func(g *ranks.Group) error {
		c, err := casefile.Parse("basin.toml", []byte(basin), append([]string{"mesh.rectangle.nx=10", "mesh.rectangle.ny=3", "solver.tolerance=1e-10"}, sets...)...)
		if err != nil {
			return err
		}
		co, err := coast.LoadOn(g, c)
		if err != nil {
			return err
		}
		s, err := ForCoast(c, co)
		if err != nil {
			return err
		}
		all[g.Rank()] = figures{}
		return body(s, all[g.Rank()])
	})
	if err != nil {
		t.Fatalf("%d ranks: %.600v", size, err)
	}
	for rank, f := range all {
		for name, want := range all[0] {
			if !slices.Equal(f[name], want) {
				t.Errorf("of %d ranks, rank %d has other %s than the first", size, rank, name)
			}
		}
	}
	return all[0]
}

// agree compares each of some numbers of ranks with one process, relative to the largest figure of each name.
func agree(t *testing.T, sets []string, tolerance float64, body func(s *Set, f figures) error) {
	t.Helper()
	one := onRanks(t, 1, sets, body)
	for _, size := range []int{2, 3, 5} {
		got := onRanks(t, size, sets, body)
		for name, want := range one {
			if len(got[name]) != len(want) {
				t.Errorf("%d ranks have %d %s, and one process %d", size, len(got[name]), name, len(want))
			} else if d, most := floats.Distance(got[name], want, math.Inf(1)), floats.Norm(want, math.Inf(1)); !(d <= tolerance*most) {
				t.Errorf("on %d ranks the %s are off by %.2g, of %.2g", size, name, d, most)
			}
		}
	}
}

func TestPriorOnRanks(t *testing.T) {
	for name, sets := range priors {
		if slices.Contains(sets, "solver.scheme=paper") {
			continue
		}
		t.Run(name, func(t *testing.T) {
			agree(t, sets, 1e-10, func(s *Set, f figures) error {
				g, columns, rows := s.site.Part.Group, s.prior.Layout(), s.ParamLayout()
				rows.Segments = slices.Insert(rows.Segments, 0, s.site.Part.Segment(3))
				_, height, width := s.sizes()
				v := columns.Pick(normal(rand.New(rand.NewPCG(1, 2)), columns.Whole(width)))
				x, uv, ux := normal(rand.New(rand.NewPCG(3, uint64(g.Rank()))), height), make([]float64, height), make([]float64, width)
				s.prior.Apply(uv, v)
				s.prior.Transpose(ux, x)
				f.add("controls", rows.GatherAll(uv)...)
				if g.Any(!slices.Equal(uv, rows.Pick(f["controls"]))) {
					return errors.New("copies differ from their owners' values")
				}
				if a, b := g.Dot(uv, x), g.Dot(v, ux); !(math.Abs(a-b) < 1e-11*math.Abs(a)) {
					return fmt.Errorf("⟨Uv, x⟩ = %v but ⟨v, Uᵀx⟩ = %v", a, b)
				}
				return nil
			})
		})
	}
}

// calibrate fits a tide that is late and high, over two windows, and notes all that comes of it.
func calibrate(t *testing.T, method assim.Method, sigma float64) func(s *Set, f figures) error {
	return func(s *Set, f figures) error {
		config := s.Configure(s.site.Model.Config)
		// Set.Rough solves loosely, and differently on each number of ranks, which would hide small faults.
		rough := &assim.Rough{Stride: 1, New: func(int) (adjoint.Model, error) { return dg.New(config) }}
		m, err := dg.New(config)
		if err != nil {
			return err
		}
		memory, carry := Memory{}, assim.Carry{State: s.site.Model.Initial()}
		c, err := s.NewCalibration(assim.Problem{Model: m, Rough: rough}, levels(s), assim.Options{Method: method}, &memory)
		for err == nil && carry.Step < 24 {
			w := assim.Window{Steps: 12, Bands: 4}
			for k := carry.Step + 1; k <= carry.Step+w.Steps; k++ {
				for _, i := range []int{0, 1, 3} {
					level := 1.1*math.Sin(m2*1800*(float64(k)-0.3*float64(i))) + 0.05*float64(i) + 0.02*math.Sin(float64(k*k+i))
					w.Observations = append(w.Observations, assim.Observation{Probe: i, Step: float64(k), Value: level, Sigma: sigma})
				}
			}
			var result *assim.Result
			if result, err = c.Cycle(t.Context(), &carry, w); err == nil {
				f.add("costs", result.History...)
				f.add("bands", slices.Concat(result.Bands...)...)
				f.add("errors", slices.Concat(memory.Unexplained, memory.Errors.Sigmas)...)
			}
		}
		if err != nil {
			return err
		}
		s = s.With(memory)
		f.add("states", m.Layout().Cut(0, 1).GatherAll(carry.State)...)
		f.add("parameters", s.ParamLayout().GatherAll(carry.Params)...)
		f.add("directions", math.Abs(floats.Sum(s.DirectionLayout().GatherAll(carry.Directions[0]))))
		f.add("warnings", float64(len(s.Warnings(carry))))
		scalars, fields := s.Estimates(carry, nil)
		for _, e := range scalars {
			f.add("estimates", (e.Value-e.Prior)/e.PriorDeviation, e.Deviation/e.PriorDeviation)
		}
		for _, field := range fields {
			f.add(field.Control, slices.Concat(field.Value, field.Deviation)...)
		}
		return export(t, s, carry.Params, f)
	}
}

// export notes the bed of the calibrated case, which one rank writes for all.
func export(t *testing.T, s *Set, params []float64, f figures) error {
	g, own := s.site.Part.Group, t.TempDir()
	if _, err := s.Export(own, own, params); err != nil {
		return err
	}
	if files, _ := os.ReadDir(own); len(files) > 0 != g.Leads() {
		return fmt.Errorf("rank %d wrote %d files", g.Rank(), len(files))
	}
	c, err := casefile.Load(filepath.Join(ranks.ShareText(g, own), CaseFile))
	if err != nil {
		return err
	}
	ready, err := coast.Load(c)
	if err == nil {
		f.add("exported depths", ready.Model.Config.Depth...)
	}
	return err
}

func TestCalibrationOnRanks(t *testing.T) {
	for name, test := range map[string]struct {
		method assim.Method
		sigma  float64
		sets   []string
	}{
		"state and forcing":   {assim.FourDVar, 0.05, slices.Concat(forced, priors["correlated state"])},
		"zones and white bed": {assim.DC, 0.05, append(slices.Clone(priors["zones"]), "assimilation.bed.length=0")},
		"no field":            {assim.DCWME, 0.05, []string{"assimilation={window='6h', tide={}, datum={}}"}},
		"chosen":              {assim.FourDVar, 0, []string{"assimilation={}", "weather.wind=[9, -4]"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			agree(t, test.sets, 1e-6, calibrate(t, test.method, test.sigma))
		})
	}
}

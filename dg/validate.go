package dg

import (
	"errors"
	"fmt"
	"math"

	"swe-da/internal/numeric/block"
	"swe-da/mesh"
)

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func nonNegative(x float64) bool { return x >= 0 && finite(x) }

func positive(x float64) bool { return x > 0 && finite(x) }

// checkField wants n values that all pass ok.
func checkField(name string, values []float64, n int, ok func(float64) bool) error {
	if len(values) != n {
		return fmt.Errorf("%s has %d values and needs %d", name, len(values), n)
	}
	for i, v := range values {
		if !ok(v) {
			return fmt.Errorf("%s[%d] cannot be %g", name, i, v)
		}
	}
	return nil
}

func (c *Config) validate() error {
	switch {
	case c.Mesh == nil || len(c.Mesh.Cells) == 0:
		return errors.New("there is no mesh")
	case c.Part != nil && c.Part.Group != nil && !c.Nodal:
		return errors.New("a model on several ranks needs the Coastal scheme and Nodal")
	case len(c.Mesh.Cells) > block.MaxCells && (c.Part == nil || c.Part.Group == nil):
		return fmt.Errorf("the mesh has %d cells, and the limit is %d", len(c.Mesh.Cells), block.MaxCells)
	case !positive(c.Step):
		return fmt.Errorf("the step cannot be %g", c.Step)
	case !nonNegative(c.Tolerance):
		return fmt.Errorf("the tolerance cannot be %g", c.Tolerance)
	case !nonNegative(c.MaxDrag):
		return fmt.Errorf("the cap on the wind's drag cannot be %g", c.MaxDrag)
	case !nonNegative(c.MaxViscosity):
		return fmt.Errorf("the cap on the viscosity cannot be %g", c.MaxViscosity)
	case c.Scheme != Paper && c.Scheme != Coastal:
		return fmt.Errorf("there is no scheme %d", c.Scheme)
	case c.Scheme == Paper && (c.MinDrag != nil || c.Viscosity != nil || c.Smagorinsky != nil || len(c.Weirs) > 0 || c.Nodal):
		return errors.New("MinDrag, Viscosity, Smagorinsky, Weirs and Nodal need the Coastal scheme")
	case c.Controls.Friction && c.Friction == nil:
		return errors.New("friction cannot be estimated where there is none")
	}
	nodes := len(c.Mesh.Nodes)
	errs := []error{checkField("Depth", c.Depth, nodes, finite), checkField("Alpha", c.Alpha, nodes, positive)}
	if c.Coriolis != nil {
		errs = append(errs, checkField("Coriolis", c.Coriolis, nodes, finite))
	}
	for i, field := range [][]float64{c.MinDrag, c.Viscosity, c.Smagorinsky} {
		if field != nil {
			errs = append(errs, checkField([]string{"MinDrag", "Viscosity", "Smagorinsky"}[i], field, nodes, nonNegative))
		}
	}
	for _, w := range c.Weirs {
		errs = append(errs, checkWeir(w, nodes))
	}
	return errors.Join(errs...)
}

func checkWeir(w mesh.Weir, nodes int) error {
	for i, n := range w.Nodes {
		if n.Node < 0 || n.Node >= nodes || w.Internal && (n.Pair < 0 || n.Pair >= nodes) {
			return fmt.Errorf("weir %q: entry %d names a node that the mesh lacks", w.Name, i)
		}
		if !finite(n.Crest+n.CulvertHeight) || !nonNegative(min(n.Subcritical, n.Supercritical, n.CulvertCoefficient, n.CulvertDiameter)) {
			return fmt.Errorf("weir %q: entry %d cannot be %+v", w.Name, i, n)
		}
	}
	return nil
}

// validate checks a boundary that has the given number of nodes.
func (b *Boundary) validate(nodes int) error {
	if b.Kind < 0 || b.Kind > Flather || !finite(b.Mean+b.RampStart) || !nonNegative(b.Ramp) {
		return fmt.Errorf("it cannot have kind %d, mean %g and ramp %g", b.Kind, b.Mean, b.Ramp)
	}
	for _, c := range b.Tide {
		if !finite(c.Frequency) {
			return fmt.Errorf("constituent %q cannot have frequency %g", c.Name, c.Frequency)
		}
		for _, values := range [][]float64{c.Amplitude, c.Phase} {
			want := nodes
			if len(values) == 1 {
				want = 1
			}
			if err := checkField("its amplitude or phase", values, want, finite); err != nil {
				return fmt.Errorf("constituent %q: %w", c.Name, err)
			}
		}
	}
	return nil
}

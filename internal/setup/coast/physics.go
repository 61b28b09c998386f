package coast

import (
	"fmt"
	"math"
	"slices"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/numeric/geo"
	"swe-da/wetdry"
)

// builder makes the Physics of one case: the model's or the truth's.
type builder struct {
	*Coast
	*Physics
	c *casefile.Case
}

func (co *Coast) readPhysics() error {
	if err := (builder{co, &co.Model, co.Case}).build(); err != nil {
		return err
	}
	if co.Case.Truth == nil {
		return nil
	}
	co.Truth = &Physics{}
	truth, known := co.Case.Truth.Case, slices.Clone(co.Warnings)
	if err := (builder{co, co.Truth, truth}).build(); err != nil {
		return err
	}
	// A doubt that the truth shares with the model, but for its figures, is said once.
	co.Warnings = append(known, slices.DeleteFunc(co.Warnings[len(known):], func(w *input.Error) bool {
		return slices.ContainsFunc(known, func(old *input.Error) bool { return old.File == w.File && old.Line == w.Line && old.Fix == w.Fix })
	})...)
	if truth.Physics.Alpha == co.Case.Physics.Alpha {
		co.Truth.Config.Alpha = co.Model.Config.Alpha // so that the two differ only as [truth] says
	}
	return nil
}

func (b builder) build() error {
	b.Config = dg.Config{Mesh: b.Mesh.Mesh, Step: b.c.Time.Step.Seconds(), Tolerance: b.c.Solver.Tolerance}
	for _, stage := range []func() error{b.readLevel, b.readDepth, b.readFriction, b.readBoundaries, b.readWeather} {
		if err := stage(); err != nil {
			return err
		}
	}
	b.chooseAlpha()
	b.chooseCoriolis()
	b.doubtForcing()
	return nil
}

func (b builder) uniform(v float64) []float64 { return slices.Repeat([]float64{v}, len(b.Mesh.Nodes)) }

func (b builder) readLevel() (err error) {
	if b.c.Initial.Level == nil {
		b.Level = b.uniform(0)
		return nil
	}
	if b.Level, err = b.field(b.c, "initial.level", b.c.Initial.Level); err != nil {
		return err
	}
	if i := slices.IndexFunc(b.Level, impossible); i >= 0 {
		return b.c.Errorf("initial.level", "give it in metres above the datum", "the initial level is %g m at %s", b.Level[i], b.node(i))
	}
	return nil
}

// water is the depth of the water at each node at the start, negative on land.
func (p *Physics) water() []float64 {
	h := slices.Clone(p.Config.Depth)
	for i := range h {
		h[i] += p.Level[i]
	}
	return h
}

func (b builder) chooseAlpha() {
	h := b.water()
	if b.c.Physics.Alpha.Word != "" {
		b.Config.Alpha = wetdry.Auto(b.Mesh.Mesh, h)
		return
	}
	alpha := b.c.Physics.Alpha.Number
	b.Config.Alpha = b.uniform(alpha)
	if deepest := slices.Max(h); alpha > deepest/2 {
		b.warn(b.c.Errorf("physics.wetdry_alpha", `make it about cell size × bed slope at the shore, or "auto"`,
			"α is %g m and the water is at most %.3g m deep, so the model holds far more water than there is", alpha, deepest))
	}
}

func (b builder) chooseCoriolis() {
	switch f := b.c.Physics.Coriolis; {
	case f.Word == "latitude":
		b.Config.Coriolis = make([]float64, len(b.LonLat))
		for i, p := range b.LonLat {
			b.Config.Coriolis[i] = geo.Coriolis(p.Y)
		}
	case f.Number != 0:
		b.Config.Coriolis = b.uniform(f.Number)
	}
}

// extremes returns the positions of the least and the greatest value.
func extremes(values []float64) (least, most int) {
	return slices.Index(values, slices.Min(values)), slices.Index(values, slices.Max(values))
}

// where names a node, unless the field is the same at all of them.
func (co *Coast) where(values []float64, node int) string {
	if slices.Min(values) == slices.Max(values) {
		return ""
	}
	return " at " + co.node(node)
}

// doubtForcing warns of a run in which nothing can happen.
func (b builder) doubtForcing() {
	driven := b.Config.Weather != nil || slices.Min(b.Level) != slices.Max(b.Level)
	for i, s := range b.spans {
		rest := b.Level[0]
		if b.Config.Boundaries[i].Kind == dg.Discharge {
			rest = 0
		}
		driven = driven || s.low != rest || s.high != rest
	}
	if !driven {
		b.warn(b.c.Errorf("boundary", "add a [[boundary]] with a tide, or [weather]", "nothing drives the water, so it will stay still"))
	}
}

// impossible reports whether a height or depth in metres is beyond the Earth's, or marks a missing value.
func impossible(v float64) bool {
	size := math.Abs(v)
	return !(size < 11500) || size == 9999 || size == 9999.9 || size == 9999.99
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

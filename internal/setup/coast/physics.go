package coast

import (
	"fmt"
	"math"
	"slices"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/numeric/domain"
	"swe-da/internal/numeric/geo"
	"swe-da/internal/setup/potential"
	"swe-da/wetdry"
)

// Physics is one shallow-water model, and the state that it starts from.
type Physics struct {
	// Config lacks only Threads and Controls. Its boundaries and their
	// constituents have the case's order, without the walls. Its Weather, WindDrag and
	// Potential are fields on the part, and the rest is whole. A model is made from what Coast.Spread returns.
	Config dg.Config
	// Level is the water level at each node at the start, when the water is at rest.
	Level []float64

	part        *domain.Part
	friction    casefile.Friction
	coefficient []float64
	potential   []potential.Wave
	spans       []span // of each boundary's signal
}

// Coefficient returns the friction law's nodal coefficient, or nil for no friction.
func (p *Physics) Coefficient() []float64 { return p.coefficient }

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
	// A warning that the truth shares with the model, but for its figures, is said once.
	co.Warnings = append(known, slices.DeleteFunc(co.Warnings[len(known):], func(w *input.Error) bool {
		return slices.ContainsFunc(known, func(old *input.Error) bool { return old.File == w.File && old.Line == w.Line && old.Fix == w.Fix })
	})...)
	if truth.Physics.Alpha == co.Case.Physics.Alpha && co.Truth.Config.Scheme == co.Model.Config.Scheme {
		co.Truth.Config.Alpha = co.Model.Config.Alpha // so that the two differ only as [truth] says
	}
	return nil
}

func (b builder) build() error {
	b.Config = dg.Config{Mesh: b.Mesh.Mesh, Step: b.c.Time.Step.Seconds(), Tolerance: b.c.Solver.Tolerance}
	b.part = b.Part
	b.chooseCoriolis()
	err := inTurn(b.readLevel, b.readDepth, b.readDry, b.readFriction, b.readViscosity, b.chooseScheme, b.readBoundaries, b.readPotential, b.readWeather)
	if err != nil {
		return err
	}
	b.chooseAlpha()
	b.checkForcing()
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

// readDry puts the level a metre under the bed at the nodes that are to start dry, and would not.
func (b builder) readDry() error {
	if b.c.Initial.Dry == nil {
		return nil
	}
	dry, err := b.field(b.c, "initial.dry", b.c.Initial.Dry)
	if err != nil {
		return err
	}
	for n, depth := range b.water() {
		if dry[n] != 0 && depth > 0 {
			b.Level[n] = -b.Config.Depth[n] - 1
		}
	}
	if b.deepest() <= 0 {
		return b.c.Errorf("initial.dry", "make it 0 where there is water, and 1 on land that lies below the level", "the whole mesh starts dry")
	}
	return nil
}

func (b builder) readViscosity() (err error) {
	v := b.c.Physics.Viscosity
	if v == nil {
		return nil
	}
	if b.Config.Viscosity, err = b.bounded("physics.viscosity", v.Fixed(), 1e5, "more than any sea's", "give it in m²/s; coasts have 1 to 100"); err != nil {
		return err
	}
	b.Config.MaxViscosity = v.Max
	b.Config.Smagorinsky, err = b.bounded("physics.viscosity.smagorinsky", v.Smagorinsky, 1, "far above the usual", "it is about 0.2; a viscosity in m²/s goes in physics.viscosity itself")
	return err
}

// chooseScheme follows the stages that read what the paper's scheme lacks.
func (b builder) chooseScheme() error {
	cfg := &b.Config
	for _, values := range []*[]float64{&cfg.MinDrag, &cfg.Viscosity, &cfg.Smagorinsky} {
		if *values != nil && slices.Max(*values) == 0 {
			*values = nil
		}
	}
	if b.c.Solver.Scheme != "paper" {
		cfg.Scheme, cfg.Weirs, cfg.Nodal = dg.Coastal, modelWeirs(b.Mesh), true
		return nil
	}
	for _, lacked := range []struct {
		used      bool
		key, what string
	}{
		{cfg.Viscosity != nil || cfg.Smagorinsky != nil, "physics.viscosity", "eddy viscosity"},
		{cfg.MinDrag != nil, "physics.friction.min_cf", "floor under Manning's drag"},
		{b.Mesh.Weirs != nil, "mesh.file", "weirs"},
	} {
		if lacked.used {
			return b.c.Errorf(lacked.key, `remove solver.scheme = "paper"`, "the paper's scheme has no %s", lacked.what)
		}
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

// deepest is the largest of those.
func (p *Physics) deepest() float64 {
	most := math.Inf(-1)
	for i, depth := range p.Config.Depth {
		most = max(most, depth+p.Level[i])
	}
	return most
}

func (b builder) chooseAlpha() {
	if b.c.Physics.Alpha.Word != "" {
		if b.Config.Scheme == dg.Paper {
			b.Config.Alpha = wetdry.Auto(b.Mesh.Mesh, b.water())
		} else {
			b.Config.Alpha = b.uniform(wetdry.Sharp([]float64{b.deepest()})[0])
		}
		return
	}
	alpha := b.c.Physics.Alpha.Number
	b.Config.Alpha = b.uniform(alpha)
	if deepest := b.deepest(); alpha > deepest/2 {
		b.warn(b.c.Errorf("physics.wetdry_alpha", `make it a small part of the depth, or "auto"`,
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

// checkForcing warns of a run in which nothing can happen.
func (b builder) checkForcing() {
	driven := b.Config.Weather != nil || b.Config.Potential != nil || slices.Min(b.Level) != slices.Max(b.Level)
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

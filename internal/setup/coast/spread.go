package coast

import (
	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/numeric/ranks"
)

// checkScheme refuses on several ranks the scheme that is not spread over them.
func checkScheme(g *ranks.Group, c *casefile.Case) error {
	switch {
	case g == nil:
		return nil
	case c.Solver.Scheme == "paper":
		return c.Errorf("solver.scheme", `remove solver.scheme = "paper", or run one process`, "the paper's scheme does not run on %d ranks", g.Size())
	case c.Truth != nil:
		return checkScheme(g, c.Truth.Case)
	}
	return nil
}

// Spread returns the Config of one of the coast's Physics, as this rank's model needs it.
// Its Weather, WindDrag and Potential are fields on the part.
func (co *Coast) Spread(c dg.Config) dg.Config {
	if co.Part.Group == nil {
		return c
	}
	c.Part = co.Part
	whole, nodes := len(co.Mesh.Nodes), co.Part.Nodes
	if c.WindDrag != nil {
		c.WindDrag = pickedDrag{c.WindDrag, c.Weather, whole, nodes}
	}
	if c.Weather != nil {
		c.Weather = picked[dg.Air]{c.Weather.At, whole, nodes}
	}
	if c.Potential != nil {
		c.Potential = picked[float64]{c.Potential.At, whole, nodes}
	}
	return c
}

type picked[T dg.Air | float64] struct {
	at    func([]T, float64)
	whole int
	nodes []int32
}

func (p picked[T]) At(dst []T, t float64) {
	all := make([]T, p.whole)
	p.at(all, t)
	for i, node := range p.nodes {
		dst[i] = all[node]
	}
}

type pickedDrag struct {
	drag    dg.WindDrag
	weather dg.Weather
	whole   int
	nodes   []int32
}

func (p pickedDrag) At(dst []float64, _ []dg.Air, t float64) {
	air := make([]dg.Air, p.whole)
	p.weather.At(air, t)
	picked[float64]{func(all []float64, t float64) { p.drag.At(all, air, t) }, p.whole, p.nodes}.At(dst, t)
}

package control

import (
	"slices"

	"swe-da/assim"
)

// stressFactor bounds the lasting factor on the wind's stress, and its inverse. The drag laws in use
// differ by less, so that more would only carry what is wrong at the gauges to every other place.
const stressFactor = 1.5

// An excess is a candidate whose estimate lies outside what nature allows.
type excess struct {
	key      string
	from, to int // its values, among the parameters
}

// incredible finds the estimates that lie outside their natural range, narrowed by a margin.
func (s *Set) incredible(params []float64, margin float64) (all []excess) {
	for _, b := range s.prior.blocks {
		switch values := b.of(params); b.control.(type) {
		case *friction:
			if count, _ := s.site.implausible(values, margin); count > 0 {
				all = append(all, excess{"friction", b.at, b.at + b.rows()})
			}
		case *weather:
			if factor := 1 + values[0]; factor < margin/stressFactor || factor > stressFactor/margin {
				all = append(all, excess{"weather.mean", b.at, b.at + 1})
			}
		}
	}
	return all
}

// restrain keeps a window's estimates credible. What has reached the edge of
// its range stays there, so that it does not hold the other controls back.
func (c *Calibration) restrain(params []float64, w *assim.Window) {
	const edge = 1.03
	set := c.set
	if params != nil {
		c.root.still = set.incredible(params, edge)
	}
	w.Allowed = func(params []float64) bool { return len(set.incredible(params, 1)) == 0 }
}

// restrained is a prior under which some parameters stay still.
type restrained struct {
	*prior
	still []excess
}

func (r *restrained) hold(x []float64) {
	for _, e := range r.still {
		clear(x[len(x)-r.params:][e.from:e.to])
	}
}

// Apply implements assim.Root.
func (r *restrained) Apply(x, v []float64) {
	r.prior.Apply(x, v)
	r.hold(x)
}

// Transpose implements assim.Root.
func (r *restrained) Transpose(v, x []float64) {
	if len(r.still) > 0 {
		x = slices.Clone(x)
		r.hold(x)
	}
	r.prior.Transpose(v, x)
}

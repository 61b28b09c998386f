package control

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"swe-da/adjoint"
	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/numeric/ranks"
)

// WeatherBlock names the correction to the wind's stress.
const WeatherBlock = "weather"

const waterDensity = 997 // kg/m³

// The parts of a correction to the stress τ, which is along·τ + across·(τ turned to the left) + (east, north).
const (
	along = iota
	across
	east
	north
	stressParts
)

// weather corrects the wind's stress. Its first value is a factor on all of it,
// less 1. Then each slot has a field on the lattice for each part.
type weather struct {
	site *site
	knots
	*lattice
	whole, slot spread
}

func newWeather(s *site, a *casefile.Assimilation) (control, error) {
	t := a.Weather
	if t == nil {
		return nil, nil
	}
	if s.Model.Config.Weather == nil && t.SigmaStress == 0 && !s.chooses() {
		return nil, s.Case.Errorf("assimilation.weather", "add [weather], or give sigma_stress for a stress of its own, or remove this table",
			"the wind's stress is to be corrected, but the model has no weather")
	}
	w := &weather{site: s, knots: s.knots(t.Time.Seconds()), lattice: s.lattice(), whole: scale(white{1, 1}, t.SigmaMean)}
	length := cmp.Or(t.Length, s.extent()/5)
	relative := scale(w.smooth(length), t.Sigma)
	absolute := scale(w.smooth(cmp.Or(t.LengthStress, length)), t.SigmaStress/waterDensity)
	w.slot = stack{relative, relative, absolute, absolute}
	return w, nil
}

func (w *weather) prior() spread {
	return append(stack{w.whole}, slices.Repeat(stack{w.slot}, w.slots)...)
}

func (w *weather) enable(c *dg.Config) {
	c.Weather, c.Corrections = orCalm(c.Weather), append(c.Corrections, w)
}

func orCalm(w dg.Weather) dg.Weather {
	if w == nil {
		return calm{}
	}
	return w
}

type calm struct{}

func (calm) At(dst []dg.Air, _ float64) { clear(dst) }

func (w *weather) ring() (knots, int, int) { return w.knots, w.slot.rows(), w.slot.columns() }

// Block implements dg.Correction.
func (w *weather) Block() adjoint.Block {
	return adjoint.Block{Name: WeatherBlock, Len: 1 + w.slots*stressParts*w.points()}
}

func (w *weather) inSlot(values []float64, slot int) []float64 {
	n := stressParts * w.points()
	return values[1+slot*n:][:n]
}

// Apply implements dg.Correction.
func (w *weather) Apply(dst, base *dg.Forcing, t float64, params []float64) {
	if dst.Stress[0] == nil {
		return
	}
	n := w.points()
	now := make([]float64, stressParts*n)
	for _, k := range w.at(t) {
		floats.AddScaled(now, k.weight, w.inSlot(params, k.slot))
	}
	for node := range w.places {
		p := &w.places[node]
		a, b := params[0]+p.read(now[along*n:]), p.read(now[across*n:])
		x, y := base.Stress[0][node], base.Stress[1][node]
		dst.Stress[0][node] += a*x - b*y + p.read(now[east*n:])
		dst.Stress[1][node] += a*y + b*x + p.read(now[north*n:])
	}
}

// Transpose implements dg.Correction.
func (w *weather) Transpose(params []float64, base, seed *dg.Forcing, t float64) {
	if seed.Stress[0] == nil {
		return
	}
	n := w.points()
	now := make([][stressParts]float64, n)
	for node := range w.places {
		p := &w.places[node]
		x, y, u, v := base.Stress[0][node], base.Stress[1][node], seed.Stress[0][node], seed.Stress[1][node]
		params[0] += x*u + y*v
		for i, point := range p.points {
			at, weight := &now[point], p.weights[i]
			at[along] += weight * (x*u + y*v)
			at[across] += weight * (x*v - y*u)
			at[east] += weight * u
			at[north] += weight * v
		}
	}
	for _, k := range w.at(t) {
		slot := w.inSlot(params, k.slot)
		for point := range now {
			for part, value := range &now[point] {
				slot[part*n+point] += k.weight * value
			}
		}
	}
}

func (*weather) estimate(*estimates, posterior) {}

// means weighs the factor and the turn by the square of the wind, and the added stress evenly.
func (w *weather) means(from, to float64) []mean {
	all := []mean{
		along:  {name: "factor on the wind's stress", base: 1},
		across: {name: "turn of the stress to the left", unit: "°"},
		east:   {name: "added stress to the east", unit: "Pa"},
		north:  {name: "added stress to the north", unit: "Pa"},
	}
	given, air, n := orCalm(w.site.weather()), make([]dg.Air, len(w.places)), w.points()
	for part := range all {
		all[part].weights = make([]float64, w.Block().Len)
	}
	for t, share := range samples(from, to) {
		given.At(air, t)
		byWind, evenly := make([]float64, n), make([]float64, n)
		for node, a := range air[:w.site.Part.Owned] {
			w.places[node].add(byWind, share*(a.WindX*a.WindX+a.WindY*a.WindY))
			w.places[node].add(evenly, share)
		}
		for part, field := range [stressParts][]float64{byWind, byWind, evenly, evenly} {
			all[part].weights[0] += floats.Sum(field)
			for _, k := range w.at(t) {
				floats.AddScaled(w.inSlot(all[part].weights, k.slot)[part*n:][:n], k.weight, field)
			}
		}
	}
	for part, m := range all {
		ranks.Sum(w.site.Part.Group, m.weights)
		total := m.weights[0]
		if part != along { // which alone has a lasting factor
			m.weights[0] = 0
		}
		floats.Scale([stressParts]float64{1, 1 / degree, waterDensity, waterDensity}[part]/cmp.Or(total, 1), m.weights)
	}
	return all
}

// export has nothing to do: the errors of one spell of weather say nothing of the next.
func (*weather) export(*calibrated, []float64) {}

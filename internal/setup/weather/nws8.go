package weather

import (
	"cmp"
	"math"

	"swe-da/dg"
)

// NWS8 is Holland's vortex in the form that ADCIRC gives it. B rests on the density
// of the air that makes the stress, and the eye's velocity is reduced with the wind.
type NWS8 struct {
	BoundaryLayer float64 // the wind at 10 m over that above the boundary layer
	// Inflow turns the wind inwards, by 10° at the eye and 25° outside the eyewall.
	Inflow bool
	// TrueBearings allows for the shortness of a degree of longitude in the wind's direction.
	TrueBearings bool
	AirDensity   float64   // 0 for the usual
	Coriolis     []float64 // the model's parameter at each node; nil for none
}

func (s *storm) asNWS8(dst []dg.Air, f fix) {
	form, eye := s.nws8, f.eye()
	peak := max(f.wind-math.Hypot(f.moveX, f.moveY), 1e-3) / form.BoundaryLayer
	drop := max(ambient-f.pressure, 100)
	shape := min(max(cmp.Or(form.AirDensity, airDensity)*math.E*peak*peak/drop, 1), 2.5)
	for i, node := range s.nodes {
		r, _, _ := node.towards(eye)
		east, north := math.Remainder(f.lon-s.lonLat[i].X, 360), f.lat-s.lonLat[i].Y // the way to the eye
		if form.TrueBearings {
			east *= math.Cos(f.lat * degree)
		}
		length := max(math.Hypot(east, north), 1e-300)
		spin, in, round := 0.0, 0.0, 1.0
		if form.Coriolis != nil {
			spin = r * math.Abs(form.Coriolis[i]) / 2
		}
		if form.Inflow {
			in, round = math.Sincos(degree * along(r/f.radius, []float64{0, 1, 1.2}, []float64{10, 20, 25}))
		}
		round = math.Copysign(round, f.lat)
		v, pressure := f.profile(r, peak, shape, spin)
		v *= ToTenMinute * form.BoundaryLayer
		dst[i] = dg.Air{
			WindX:    v * ((in*east+round*north)/length + f.moveX/peak),
			WindY:    v * ((in*north-round*east)/length + f.moveY/peak),
			Pressure: pressure,
		}
	}
}

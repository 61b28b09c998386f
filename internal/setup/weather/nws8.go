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
	// ExactB takes B from the gradient wind's balance in the eyewall, and sets it no limits.
	ExactB bool
	// LinChavas adds the eye's velocity as Lin and Chavas (2012) found it, and not in proportion to the wind.
	LinChavas  bool
	AirDensity float64   // 0 for the usual
	Coriolis   []float64 // the model's parameter at each node; nil for none
}

// Lin and Chavas's share of the eye's velocity, and the degrees by which it turns with
// the storm, at distances in radii of the highest wind.
var (
	carriedAt, carriedShare = []float64{0, 1, 1.35, 2.2, 8, 12}, []float64{0.3, 0.62, 0.67, 0.6, 0.5, 0.55}
	turnedAt, turnedBy      = []float64{0, 0.8, 1.25, 1.5, 3, 8}, []float64{0, 20, 10, 10, 15, 20}
)

func (s *storm) asNWS8(dst []dg.Air, first int, f fix) {
	form, eye, carried := s.nws8, f.eye(), math.Hypot(f.moveX, f.moveY)
	if form.LinChavas {
		carried *= along(1, carriedAt, carriedShare)
	}
	peak := max(f.wind-carried, 1e-3) / form.BoundaryLayer
	perSquare := cmp.Or(form.AirDensity, airDensity) * math.E / max(ambient-f.pressure, 100)
	for i := range dst {
		node := first + i
		r, _, _ := s.nodes[node].towards(eye)
		east, north := math.Remainder(f.lon-s.lonLat[node].X, 360), f.lat-s.lonLat[node].Y // the way to the eye
		if form.TrueBearings {
			east *= math.Cos(f.lat * degree)
		}
		length := max(math.Hypot(east, north), 1e-300)
		coriolis, in, round := 0.0, 0.0, 1.0
		if s.coriolis != nil {
			coriolis = math.Abs(s.coriolis[node])
		}
		if form.Inflow {
			in, round = math.Sincos(degree * along(r/f.radius, []float64{0, 1, 1.2}, []float64{10, 20, 25}))
		}
		round = math.Copysign(round, f.lat)
		cyclostrophic, shape := peak, min(max(perSquare*peak*peak, 1), 2.5)
		if form.ExactB {
			cyclostrophic = math.Sqrt(peak * (peak + f.radius*coriolis))
			shape = min(perSquare*cyclostrophic*cyclostrophic, steepest)
		}
		v, pressure := f.profile(r, cyclostrophic, shape, r*coriolis/2)
		v *= form.BoundaryLayer
		x, y := form.background(f, r, v/peak)
		dst[i] = dg.Air{
			WindX:    ToTenMinute * (v*(in*east+round*north)/length + x),
			WindY:    ToTenMinute * (v*(in*north-round*east)/length + y),
			Pressure: pressure,
		}
	}
}

// steepest is a B far above any storm's, which only keeps (R/r)^B finite at the eye.
const steepest = 40

// background returns the wind that the storm's motion adds at a distance r, where the vortex has that share of its peak.
func (form *NWS8) background(f fix, r, share float64) (x, y float64) {
	sin, cos := 0.0, 1.0
	if form.LinChavas {
		share = along(r/f.radius, carriedAt, carriedShare)
		sin, cos = math.Sincos(math.Copysign(degree*along(r/f.radius, turnedAt, turnedBy), f.lat))
	}
	return share * (cos*f.moveX - sin*f.moveY), share * (cos*f.moveY + sin*f.moveX)
}

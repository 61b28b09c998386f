package weather

import (
	"math"

	"swe-da/dg"
	"swe-da/mesh"
)

const (
	earthRadius = 6371000.0    // m
	earthSpin   = 7.2921159e-5 // rad/s
	stormAir    = 1.15         // density, kg/m³
	toSurface   = 0.9          // wind at 10 m over that above the boundary layer
	inflow      = 20 * degree  // by which the wind at 10 m turns towards the eye
)

// ToTenMinute is the ten-minute mean wind over the one-minute wind of a track.
const ToTenMinute = 0.893

// fix is a storm at one time, in SI units and degrees.
type fix struct {
	lon, lat     float64
	wind         float64 // the highest one-minute wind at 10 m
	pressure     float64 // in the eye
	radius       float64 // of the highest wind
	moveX, moveY float64 // the eye's velocity
	calm         bool    // there is no storm between this fix and its neighbours
}

// storm is the vortex of Holland (1980), carried along a track. With
// x = (R/r)^B at a distance r from the eye,
//
//	P = P_eye + ΔP·exp(−x),   V = sqrt(V_max²·x·exp(1 − x) + (rf/2)²) − rf/2,
//
// where V_max is the track's wind less the eye's speed, raised to the top of
// the boundary layer, and B = ρ·e·V_max²/ΔP, held between 1 and 2.5. The eye's
// velocity is added in proportion to V/V_max.
type storm struct {
	times       []float64
	fixes       []fix
	nodes       []vector
	lonLat      []mesh.Point // of the nodes
	coriolis    []float64    // at the nodes, for NWS8; nil for none
	calmOutside bool         // the track's times
	nws8        *NWS8        // nil for our own form
}

// vector is a direction from the centre of the Earth, and the east and north at that place.
type vector struct{ up, east, north [3]float64 }

func vectorAt(p mesh.Point) vector {
	sinLon, cosLon := math.Sincos(p.X * degree)
	sinLat, cosLat := math.Sincos(p.Y * degree)
	return vector{[3]float64{cosLat * cosLon, cosLat * sinLon, sinLat}, [3]float64{-sinLon, cosLon, 0}, [3]float64{-sinLat * cosLon, -sinLat * sinLon, cosLat}}
}

// towards returns the distance to another place over the globe, and the east and north parts of the way there.
func (v vector) towards(other vector) (distance, east, north float64) {
	dot := func(a [3]float64) float64 { return a[0]*other.up[0] + a[1]*other.up[1] + a[2]*other.up[2] }
	east, north = dot(v.east), dot(v.north)
	sine := math.Sqrt(east*east + north*north)
	if distance = earthRadius * math.Atan2(sine, dot(v.up)); sine == 0 {
		return distance, 0, 0
	}
	return distance, east / sine, north / sine
}

func (f fix) eye() vector { return vectorAt(mesh.Point{X: f.lon, Y: f.lat}) }

func (s *storm) fixAt(t float64) fix {
	i, j, w := bracket(s.times, t)
	a, b := s.fixes[i], s.fixes[j]
	return fix{a.lon + w*math.Remainder(b.lon-a.lon, 360), lerp(a.lat, b.lat, w), lerp(a.wind, b.wind, w), lerp(a.pressure, b.pressure, w),
		lerp(a.radius, b.radius, w), lerp(a.moveX, b.moveX, w), lerp(a.moveY, b.moveY, w),
		a.calm || b.calm || s.calmOutside && (t < s.times[0] || t > s.times[j]+1e-3)}
}

func (s *storm) eyeAt(t float64) *eye {
	f := s.fixAt(t)
	if f.calm || f.moveX == 0 && f.moveY == 0 {
		return nil
	}
	return &eye{mesh.Point{X: f.lon, Y: f.lat}, bearing(mesh.Point{}, mesh.Point{X: f.moveX / math.Cos(f.lat*degree) / 1e3, Y: f.moveY / 1e3})}
}

// profile returns the wind above the boundary layer and the pressure, at a distance r
// from the eye, where half the Coriolis parameter times that distance is spin.
func (f fix) profile(r, peak, shape, spin float64) (wind, pressure float64) {
	x := math.Pow(f.radius/max(r, 1), shape)
	decay := math.Exp(-x)
	return math.Sqrt(peak*peak*x*math.E*decay+spin*spin) - spin, ambient - max(ambient-f.pressure, 100)*(1-decay)
}

func (s *storm) Fill(dst []dg.Air, first int, t float64) {
	switch f := s.fixAt(t); {
	case f.calm:
		Constant{Pressure: ambient}.At(dst, t)
	case s.nws8 != nil:
		s.asNWS8(dst, first, f)
	default:
		s.blow(dst, first, f)
	}
}

func (s *storm) blow(dst []dg.Air, first int, f fix) {
	eye := f.eye()
	// A weak storm that moves fast keeps half of its wind for the vortex.
	carried := min(1, f.wind/2/max(math.Hypot(f.moveX, f.moveY), 1e-9))
	moveX, moveY := carried*f.moveX, carried*f.moveY
	peak := (f.wind - math.Hypot(moveX, moveY)) / toSurface
	drop := max(ambient-f.pressure, 100)
	shape := min(max(stormAir*math.E*peak*peak/drop, 1), 2.5)
	halfCoriolis := earthSpin * math.Abs(eye.up[2])
	in, round := math.Sincos(inflow)
	round = math.Copysign(round, f.lat) // anticlockwise in the north
	for i := range dst {
		r, east, north := s.nodes[first+i].towards(eye)
		v, pressure := f.profile(r, peak, shape, r*halfCoriolis)
		dst[i] = dg.Air{
			WindX:    ToTenMinute * v * (toSurface*(in*east+round*north) + moveX/peak),
			WindY:    ToTenMinute * v * (toSurface*(in*north-round*east) + moveY/peak),
			Pressure: pressure,
		}
	}
}

// setMotion gives each fix the eye's mean velocity between its neighbours, or for ADCIRC's form since the fix before.
func (s *storm) setMotion() {
	for i := range s.fixes {
		a, b := max(i-1, 0), min(i+1, len(s.fixes)-1)
		if s.fixes[a].calm {
			a = i
		}
		if s.fixes[b].calm || s.nws8 != nil && a < i {
			b = i
		}
		if a == b {
			continue
		}
		perDegree := earthRadius * degree / (s.times[b] - s.times[a])
		s.fixes[i].moveX = perDegree * math.Remainder(s.fixes[b].lon-s.fixes[a].lon, 360) * math.Cos(s.fixes[i].lat*degree)
		s.fixes[i].moveY = perDegree * (s.fixes[b].lat - s.fixes[a].lat)
	}
}

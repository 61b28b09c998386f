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
	toTenMinute = 0.893        // ten-minute mean wind over the one-minute wind of a track
	inflow      = 20 * degree  // by which the wind at 10 m turns towards the eye
)

// fix is a storm at one time, in SI units and degrees.
type fix struct {
	lon, lat     float64
	wind         float64 // the highest one-minute wind at 10 m
	pressure     float64 // in the eye
	radius       float64 // of the highest wind
	moveX, moveY float64 // the eye's velocity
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
	times []float64
	fixes []fix
	nodes []vector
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
		lerp(a.radius, b.radius, w), lerp(a.moveX, b.moveX, w), lerp(a.moveY, b.moveY, w)}
}

func (s *storm) At(dst []dg.Air, t float64) {
	f := s.fixAt(t)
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
	for i, node := range s.nodes {
		r, east, north := node.towards(eye)
		x := math.Pow(f.radius/max(r, 1), shape)
		decay := math.Exp(-x)
		spin := r * halfCoriolis
		v := math.Sqrt(peak*peak*x*math.E*decay+spin*spin) - spin
		dst[i] = dg.Air{
			WindX:    toTenMinute * v * (toSurface*(in*east+round*north) + moveX/peak),
			WindY:    toTenMinute * v * (toSurface*(in*north-round*east) + moveY/peak),
			Pressure: ambient - drop*(1-decay),
		}
	}
}

// setMotion gives each fix the eye's mean velocity between its neighbours.
func (s *storm) setMotion() {
	for i := range s.fixes {
		a, b := max(i-1, 0), min(i+1, len(s.fixes)-1)
		if a == b {
			return
		}
		perDegree := earthRadius * degree / (s.times[b] - s.times[a])
		s.fixes[i].moveX = perDegree * math.Remainder(s.fixes[b].lon-s.fixes[a].lon, 360) * math.Cos(s.fixes[i].lat*degree)
		s.fixes[i].moveY = perDegree * (s.fixes[b].lat - s.fixes[a].lat)
	}
}

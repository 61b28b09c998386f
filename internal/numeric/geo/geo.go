// Package geo maps longitude and latitude on the WGS 84 ellipsoid to metres
// and back. Angles are in degrees.
package geo

import "math"

const (
	radius     = 6378137.0 // at the equator, m
	flattening = 1 / 298.257223563
	rotation   = 7.2921159e-5 // rad/s
	degree     = math.Pi / 180
)

var eccentricity = math.Sqrt(flattening * (2 - flattening))

// Projection is a map of part of the globe.
type Projection interface {
	// Forward takes longitudes in any range.
	Forward(lon, lat float64) (x, y float64)
	// Inverse returns longitudes from −180 to 180.
	Inverse(x, y float64) (lon, lat float64)
}

// Coriolis returns the Coriolis parameter at a latitude, in 1/s.
func Coriolis(lat float64) float64 { return 2 * rotation * math.Sin(lat*degree) }

// Wrap brings a longitude, or a difference of two, between −180 and 180.
func Wrap(lon float64) float64 { return math.Remainder(lon, 360) }

// isometric returns the isometric latitude, which is Mercator's northing on a unit equator.
func isometric(lat float64) float64 {
	return math.Asinh(math.Tan(lat*degree)) - eccentricity*math.Atanh(eccentricity*math.Sin(lat*degree))
}

// latitude inverts isometric. Each pass gains two digits.
func latitude(psi float64) float64 {
	sine := math.Tanh(psi)
	spherical := psi
	for range 8 {
		spherical = psi + eccentricity*math.Atanh(eccentricity*sine)
		sine = math.Tanh(spherical)
	}
	return math.Atan(math.Sinh(spherical)) / degree
}

// parallel returns the radius of the circle of a latitude, in metres.
func parallel(lat float64) float64 {
	sin, cos := math.Sincos(lat * degree)
	return radius * cos / math.Sqrt(1-eccentricity*eccentricity*sin*sin)
}

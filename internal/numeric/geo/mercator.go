package geo

import "math"

// Mercator is the conformal map whose origin is (Lon, Lat) and whose scale is
// true along that latitude. Everywhere on it x points east and y north.
type Mercator struct {
	Lon, Lat float64
}

// Forward returns the place of a point on the map, in metres.
func (m Mercator) Forward(lon, lat float64) (x, y float64) {
	r := parallel(m.Lat)
	return r * Wrap(lon-m.Lon) * degree, r * (isometric(lat) - isometric(m.Lat))
}

// Inverse returns the longitude and latitude of a place on the map.
func (m Mercator) Inverse(x, y float64) (lon, lat float64) {
	r := parallel(m.Lat)
	return Wrap(m.Lon + x/r/degree), latitude(isometric(m.Lat) + y/r)
}

// Scale returns the length on the ground of one metre of the map at a latitude.
func (m Mercator) Scale(lat float64) float64 { return parallel(lat) / parallel(m.Lat) }

// Centred returns the map centred on n points. Its seam runs through the
// widest band of longitudes that holds none, so they may straddle any meridian.
func Centred(n int, point func(i int) (lon, lat float64)) Mercator {
	var bands [361]struct { // one for each degree from 180° W
		used       bool
		west, east float64
	}
	south, north := math.Inf(1), math.Inf(-1)
	for i := range n {
		lon, lat := point(i)
		lon = Wrap(lon)
		south, north = min(south, lat), max(north, lat)
		b := &bands[int(lon+180)]
		if !b.used {
			b.used, b.west, b.east = true, lon, lon
		}
		b.west, b.east = min(b.west, lon), max(b.east, lon)
	}
	var previous, widest, seam float64
	for _, b := range bands {
		if b.used {
			previous = b.east - 360
		}
	}
	for _, b := range bands {
		if !b.used {
			continue
		}
		if gap := b.west - previous; gap > widest {
			widest, seam = gap, previous+gap/2
		}
		previous = b.east
	}
	return Mercator{Lon: Wrap(seam + 180), Lat: (south + north) / 2}
}

package geo

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"swe-da/internal/sharedtest"
)

// The figures are from GeographicLib 2.1.2's exact transverse Mercator, with the false origins added.
func TestUTMAgreesWithTheExactProjection(t *testing.T) {
	for _, c := range []struct {
		zone                        string
		lon, lat, x, y, convergence float64
	}{
		{"30N", 0, 51.5, 708216.872176, 5709696.983573, 2.348662525},
		{"EPSG:32630", 9, 58, 1207008.822347, 6491858.781467, 10.218534766},
		{"56 south", 151.2, -33.85, 333471.814853, 6253018.169286, 1.002867775},
		{"zone 60", -179.5, 10, 883810.155376, 1107450.028059, 0.608517339},
		{"epsg:26918", -72.43, 40.66, 717258.931046, 4504190.922149, 1.675186235},
		{"UTM 33n", 20, 83, 567945.973209, 9219403.547332, 4.962917646},
	} {
		u, err := ParseUTM(c.zone)
		if err != nil {
			t.Fatal(err)
		}
		if x, y := u.Forward(c.lon+360, c.lat); math.Hypot(x-c.x, y-c.y) > 1e-5 {
			t.Errorf("%v: (%.6f, %.6f)", u, x, y)
		}
		if lon, lat := u.Inverse(c.x, c.y); math.Hypot(lon-c.lon, lat-c.lat) > 1e-9 {
			t.Errorf("%v: (%.10f, %.10f)", u, lon, lat)
		}
		if x, y := u.North(c.lon, c.lat); math.Abs(math.Atan2(-x, y)/degree-c.convergence) > 1e-6 {
			t.Errorf("%v: north is (%g, %g)", u, x, y)
		}
	}
	for _, bad := range []string{"", "0N", "61N", "30U", "EPSG:4326", "EPSG:26945"} {
		if _, err := ParseUTM(bad); err == nil {
			t.Errorf("%q is accepted", bad)
		}
	}
}

func TestMercatorKeepsLengthsAndAngles(t *testing.T) {
	// GeographicLib's geodesic between these points is 1395.775088 m long, and heads 37.2883° at its middle.
	m := Mercator{Lon: -60, Lat: 25}
	x0, y0 := m.Forward(-72.43, 40.66)
	x1, y1 := m.Forward(-72.42, 40.67)
	length, heading := math.Hypot(x1-x0, y1-y0)*m.Scale(40.665), math.Atan2(x1-x0, y1-y0)/degree
	if math.Abs(length-1395.775088) > 1e-4 || math.Abs(heading-37.2883) > 1e-4 {
		t.Errorf("%.6f m, heading %.5f°", length, heading)
	}
}

func TestCentredMapHoldsItsPoints(t *testing.T) {
	sharedtest.Property(t, func(t *rapid.T) {
		west, span := rapid.Float64Range(-180, 360).Draw(t, "west"), rapid.Float64Range(1e-3, 300).Draw(t, "span")
		lat := rapid.Float64Range(-88, 88).Draw(t, "lat")
		m := Centred(21, func(i int) (float64, float64) { return west + span*float64(i)/20, float64(i%2) * lat })
		if math.Abs(Wrap(m.Lon-west-span/2)) > 1e-9 || m.Lat != lat/2 {
			t.Fatalf("centred on %v", m)
		}
		if lon, back := m.Inverse(m.Forward(west, lat)); math.Hypot(Wrap(lon-west), back-lat) > 1e-10 {
			t.Fatalf("comes back as (%g, %g)", lon, back)
		}
	})
}

func TestCoriolis(t *testing.T) {
	if f := Coriolis(-30); math.Abs(f+7.2921e-5) > 1e-9 {
		t.Error(f)
	}
}

package geo

import (
	"fmt"
	"math"
	"math/cmplx"
	"regexp"
	"strconv"
	"strings"
)

// UTM is a zone of the Universal Transverse Mercator grid.
type UTM struct {
	Zone  int // 1 to 60
	South bool
}

var (
	zoneName = regexp.MustCompile(`^(?:utm)?(?:zone)?(\d{1,2})(n|north|s|south|)$`)
	epsgName = regexp.MustCompile(`^(?:epsg:?)?(326|327|258|269)(\d\d)$`)
)

// ParseUTM reads a zone such as "30N", "56 south" or "EPSG:32630". The letter
// is the hemisphere, and a bare number is northern. The zones of ETRS89 and
// NAD83 are taken for WGS 84's, from which they differ by a metre or two.
func ParseUTM(s string) (UTM, error) {
	name := strings.ToLower(strings.Join(strings.Fields(s), ""))
	var u UTM
	if m := zoneName.FindStringSubmatch(name); m != nil {
		u.Zone, _ = strconv.Atoi(m[1]) // the pattern allows only digits
		u.South = strings.HasPrefix(m[2], "s")
	} else if m := epsgName.FindStringSubmatch(name); m != nil {
		u.Zone, _ = strconv.Atoi(m[2])
		u.South = m[1] == "327"
		if m[1] == "269" && u.Zone > 23 || m[1] == "258" && (u.Zone < 28 || u.Zone > 38) {
			u.Zone = 0 // these codes are other grids
		}
	}
	if u.Zone < 1 || u.Zone > 60 {
		return UTM{}, fmt.Errorf(`%q is no UTM zone: give a number from 1 to 60 and the hemisphere, N or S, as in "30N"`, s)
	}
	return u, nil
}

func (u UTM) String() string {
	if u.South {
		return fmt.Sprintf("%dS", u.Zone)
	}
	return fmt.Sprintf("%dN", u.Zone)
}

// Krüger's series (1912) in the third flattening n, to n⁴. What it leaves out
// is below a micrometre within a zone.
const (
	n1 = flattening / (2 - flattening)
	n2 = n1 * n1
	n3 = n2 * n1
	n4 = n3 * n1
	// gridRadius is the rectifying radius times the grid's scale on its central meridian.
	gridRadius = UTMScale * radius / (1 + n1) * (1 + n2/4 + n4/64)
)

var (
	toGrid = [4]float64{
		n1/2 - 2*n2/3 + 5*n3/16 + 41*n4/180,
		13*n2/48 - 3*n3/5 + 557*n4/1440,
		61*n3/240 - 103*n4/140,
		49561 * n4 / 161280,
	}
	fromGrid = [4]float64{
		n1/2 - 2*n2/3 + 37*n3/96 - n4/360,
		n2/48 + n3/15 - 437*n4/1440,
		17*n3/480 - 37*n4/840,
		4397 * n4 / 161280,
	}
)

func series(terms [4]float64, z complex128) (sum complex128) {
	for j, c := range terms {
		sum += complex(c, 0) * cmplx.Sin(complex(float64(2*j+2), 0)*z)
	}
	return sum
}

// Origin returns the zone's central meridian, and the easting and northing of its point on the equator.
func (u UTM) Origin() (lon, x, y float64) {
	if u.South {
		y = 10e6
	}
	return float64(6*u.Zone - 183), 500e3, y
}

// Forward returns the easting and northing of a point, in metres.
func (u UTM) Forward(lon, lat float64) (x, y float64) {
	lon0, x0, y0 := u.Origin()
	t := math.Sinh(isometric(lat))
	sin, cos := math.Sincos(Wrap(lon-lon0) * degree)
	z := complex(math.Atan2(t, cos), math.Asinh(sin/math.Hypot(t, cos)))
	z += series(toGrid, z)
	return x0 + gridRadius*imag(z), y0 + gridRadius*real(z)
}

// Inverse returns the longitude and latitude of an easting and a northing.
func (u UTM) Inverse(x, y float64) (lon, lat float64) {
	lon0, x0, y0 := u.Origin()
	z := complex((y-y0)/gridRadius, (x-x0)/gridRadius)
	z -= series(fromGrid, z)
	sin, cos := math.Sincos(real(z))
	sinh := math.Sinh(imag(z))
	return Wrap(lon0 + math.Atan2(sinh, cos)/degree), latitude(math.Asinh(sin / math.Hypot(sinh, cos)))
}

// North returns the unit vector on the grid that points to true north at a point.
func (u UTM) North(lon, lat float64) (x, y float64) {
	const step = 1e-4 // degrees
	x0, y0 := u.Forward(lon, lat-step)
	x1, y1 := u.Forward(lon, lat+step)
	length := math.Hypot(x1-x0, y1-y0)
	return (x1 - x0) / length, (y1 - y0) / length
}

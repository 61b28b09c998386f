package geo

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// CRS is the coordinate system that a file states. The zero value is that of a file that states none.
type CRS struct {
	Name       string // for messages
	Geographic bool   // x and y are longitude and latitude
	// Projection is a UTM zone or WebMercator, or nil for any other map.
	Projection Projection
	// OtherDatum says that the datum is known to be one, such as ED50 or NAD27, that lies far from WGS 84.
	OtherDatum bool
	// Unit is the size in metres of a map's unit, or 0 if it is not stated.
	Unit float64
}

// LonLat is longitude and latitude on WGS 84.
var LonLat = CRS{Name: "longitude and latitude", Geographic: true}

// Stated reports whether the file states any system.
func (c CRS) Stated() bool { return c.Name != "" }

// CRS returns the zone as a coordinate system.
func (u UTM) CRS() CRS { return CRS{Name: "UTM zone " + u.String(), Projection: u} }

// EPSG returns the zone's code on WGS 84.
func (u UTM) EPSG() int {
	if u.South {
		return 32700 + u.Zone
	}
	return 32600 + u.Zone
}

// UTMScale is the scale of a UTM zone on its central meridian.
const UTMScale = 0.9996

// TransverseMercator returns the UTM zone that has these parameters, if one does.
func TransverseMercator(meridian, latitude, scale, easting, northing float64) (UTM, bool) {
	zone := (Wrap(meridian) + 183) / 6
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }
	return UTM{Zone: int(math.Round(zone)), South: northing != 0},
		near(zone, math.Round(zone)) && latitude == 0 && near(scale, UTMScale) && easting == 500e3 && (northing == 0 || northing == 10e6)
}

// WebMercator is the map of web tiles, EPSG:3857, which treats the Earth as a sphere.
type WebMercator struct{}

// Forward implements Projection.
func (WebMercator) Forward(lon, lat float64) (x, y float64) {
	return radius * Wrap(lon) * degree, radius * math.Asinh(math.Tan(lat*degree))
}

// Inverse implements Projection.
func (WebMercator) Inverse(x, y float64) (lon, lat float64) {
	return Wrap(x / radius / degree), math.Atan(math.Sinh(y/radius)) / degree
}

// utmCodes lists runs of EPSG codes that are consecutive UTM zones.
var utmCodes = []struct {
	first, last, zone int
	south, otherDatum bool
}{
	{32601, 32660, 1, false, false}, {32701, 32760, 1, true, false}, // WGS 84
	{25828, 25838, 28, false, false}, {3040, 3049, 28, false, false}, // ETRS89
	{26901, 26923, 1, false, false}, {6330, 6348, 1, false, false}, {3708, 3726, 1, false, false}, // NAD83
	{28348, 28358, 48, true, false}, {7846, 7859, 46, true, false}, // GDA94, GDA2020
	{31965, 31976, 11, false, false}, {31977, 31985, 17, true, false}, // SIRGAS 2000
	{6688, 6692, 51, false, false},                                  // JGD2011
	{23028, 23038, 28, false, true}, {26701, 26722, 1, false, true}, // ED50, NAD27
}

// FromEPSG returns the system with that code.
func FromEPSG(code int) CRS {
	c := CRS{Name: fmt.Sprint("EPSG:", code)}
	for _, run := range utmCodes {
		if code >= run.first && code <= run.last {
			c.Projection, c.OtherDatum = UTM{Zone: run.zone + code - run.first, South: run.south}, run.otherDatum
		}
	}
	switch code {
	case 3857, 900913:
		c.Projection = WebMercator{}
	case 4326, 4979, 4258, 4937, 4269, 4152, 4759, 6318, 6319, 4617, 4283, 7844, 4167, 4171, 4674, 4612, 6668, 4490:
		c.Geographic = true
	case 4230, 4267, 4277, 4289, 4301, 4314, 4202, 4203, 4272:
		c.Geographic, c.OtherDatum = true, true
	}
	return c
}

// FarFromWGS84 reports whether an ellipsoid of that semi-major axis belongs to an
// older datum. The spheres of weather models do not: their latitudes are used as WGS 84's.
func FarFromWGS84(semiMajor float64) bool {
	return semiMajor > 6377000 && math.Abs(semiMajor-radius) > 3
}

var (
	epsgText     = regexp.MustCompile(`(?i)^(?:\+init=)?epsg:+(\d{1,6})$`)
	zoneText     = regexp.MustCompile(`(?i)\butm[-_ ]*(?:zone[-_ ]*)?(\d\d?) ?([ns])?\b|\+proj=utm .*\+zone=(\d\d?)\b`)
	wktRoot      = regexp.MustCompile(`(?i)\b(PROJCS|PROJCRS|GEOGCS|GEOGCRS|GEODCRS)\s*\[\s*"([^"]*)"`)
	wktEllipsoid = regexp.MustCompile(`(?i)(?:SPHEROID|ELLIPSOID)\s*\[\s*"[^"]*"\s*,\s*([\d.]+)`)
	wktUnit      = regexp.MustCompile(`(?i)\b(?:LENGTH)?UNIT\s*\[\s*"[^"]*"\s*,\s*([\d.]+)`)
	wktParameter = regexp.MustCompile(`(?i)PARAMETER\s*\[\s*"([^"]*)"\s*,\s*([-+\d.e]+)`)
	wktVertical  = regexp.MustCompile(`(?i)\bVERT(_CS|CS|CRS)\b`)
	wktWeb       = regexp.MustCompile(`(?i)pseudo.mercator|mercator.auxiliary.sphere`)
	wktMercator  = regexp.MustCompile(`(?i)"transverse.mercator"`)
)

// ParseCRS reads well-known text, an EPSG code, a PROJ string, or one of MIKE's
// names: LONG/LAT, UTM-33 and NON-UTM.
func ParseCRS(text string) CRS {
	text = strings.TrimSpace(text)
	lower := strings.ToLower(text)
	if m := epsgText.FindStringSubmatch(text); m != nil {
		return FromEPSG(int(number(m[1])))
	}
	if m := wktRoot.FindStringSubmatch(text); m != nil {
		return parseWKT(wktVertical.Split(text, 2)[0], strings.ToUpper(m[1]), m[2])
	}
	if m := zoneText.FindStringSubmatch(text); m != nil {
		if zone, err := ParseUTM(m[1] + m[2] + m[3]); err == nil {
			zone.South = zone.South || strings.Contains(lower, "+south")
			return zone.CRS()
		}
	}
	switch {
	case lower == "long/lat", strings.Contains(lower, "+proj=longlat"), strings.Contains(lower, "+proj=latlong"):
		return LonLat
	case strings.Contains(lower, "+proj="):
		return CRS{Name: shortName(text)}
	}
	return CRS{}
}

func parseWKT(text, root, name string) CRS {
	c := CRS{Name: shortName(name), Geographic: strings.HasPrefix(root, "GEO")}
	if m := wktEllipsoid.FindStringSubmatch(text); m != nil {
		c.OtherDatum = FarFromWGS84(number(m[1]))
	}
	if c.Geographic {
		return c
	}
	if units := wktUnit.FindAllStringSubmatch(text, -1); units != nil {
		if last := number(units[len(units)-1][1]); last > 0.1 { // a degree is 0.017
			c.Unit = last
		}
	}
	parameters := map[string]float64{}
	for _, m := range wktParameter.FindAllStringSubmatch(text, -1) {
		key := strings.NewReplacer("longitude of natural origin", "central_meridian", " at natural origin", "", " natural", "", " ", "_").Replace(strings.ToLower(m[1]))
		parameters[key] = number(m[2])
	}
	zone, isUTM := TransverseMercator(parameters["central_meridian"], parameters["latitude_of_origin"], parameters["scale_factor"],
		parameters["false_easting"], parameters["false_northing"])
	if isUTM && wktMercator.MatchString(text) {
		c.Projection = zone
	} else if wktWeb.MatchString(text) {
		c.Projection = WebMercator{}
	}
	return c
}

func number(text string) float64 {
	x, _ := strconv.ParseFloat(text, 64) // what is no number matches no known system
	return x
}

func shortName(name string) string {
	if name = strings.Join(strings.Fields(name), " "); name == "" {
		return "an unnamed system"
	}
	return strings.ToValidUTF8(name[:min(len(name), 60)], "?")
}

// WKT returns the well-known text of WGS 84, or of a zone on it if zone is not nil.
func WKT(zone *UTM) string {
	const globe = `GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],` +
		`UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]`
	if zone == nil {
		return globe
	}
	lon, x, y := zone.Origin()
	return fmt.Sprintf(`PROJCS["WGS 84 / UTM zone %v",%s,PROJECTION["Transverse_Mercator"],PARAMETER["latitude_of_origin",0],`+
		`PARAMETER["central_meridian",%g],PARAMETER["scale_factor",%g],PARAMETER["false_easting",%.0f],PARAMETER["false_northing",%.0f],`+
		`UNIT["metre",1],AUTHORITY["EPSG","%d"]]`, zone, globe, lon, UTMScale, x, y, zone.EPSG())
}

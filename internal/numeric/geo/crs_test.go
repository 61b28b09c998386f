package geo

import (
	"math"
	"testing"
)

func TestParseCRS(t *testing.T) {
	const (
		esri = `PROJCS["ED_1950_UTM_Zone_31N",GEOGCS["GCS_European_1950",DATUM["D_European_1950",SPHEROID["International_1924",6378388.0,297.0]],` +
			`PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],` +
			`PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",3.0],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]`
		second = `PROJCRS["MGA",BASEGEOGCRS["GDA94",DATUM["d",ELLIPSOID["GRS 1980",6378137,298.257222101]]],CONVERSION["c",METHOD["Transverse Mercator"],` +
			`PARAMETER["Latitude of natural origin",0],PARAMETER["Longitude of natural origin",153],PARAMETER["Scale factor at natural origin",0.9996],` +
			`PARAMETER["False easting",500000],PARAMETER["False northing",10000000]],AXIS["(E)",east,LENGTHUNIT["metre",1]]]`
		feet = `COMPD_CS["c",PROJCS["Long Island",GEOGCS["NAD83"],PROJECTION["Lambert_Conformal_Conic_2SP"],UNIT["US survey foot",0.3048]],VERT_CS["v",UNIT["metre",1]]]`
	)
	south := UTM{56, true}
	for text, want := range map[string]CRS{
		"":                                   {},
		"NON-UTM":                            {},
		"LONG/LAT":                           LonLat,
		"UTM-33":                             UTM{Zone: 33}.CRS(),
		"+proj=utm +zone=56 +south":          south.CRS(),
		"+proj=lcc +lat_1=63":                {Name: "+proj=lcc +lat_1=63"},
		"EPSG:4258":                          {Name: "EPSG:4258", Geographic: true},
		"epsg:6347":                          {Name: "EPSG:6347", Projection: UTM{Zone: 18}},
		"EPSG:28992":                         {Name: "EPSG:28992"},
		WKT(nil):                             {Name: "WGS 84", Geographic: true},
		WKT(&south):                          {Name: "WGS 84 / UTM zone 56S", Projection: south, Unit: 1},
		esri:                                 {Name: "ED_1950_UTM_Zone_31N", Projection: UTM{Zone: 31}, OtherDatum: true, Unit: 1},
		second:                               {Name: "MGA", Projection: south, Unit: 1},
		feet:                                 {Name: "Long Island", Unit: 0.3048},
		`PROJCS["WGS 84 / Pseudo-Mercator"]`: {Name: "WGS 84 / Pseudo-Mercator", Projection: WebMercator{}},
	} {
		if got := ParseCRS(text); got != want {
			t.Errorf("%.40s: %+v, want %+v", text, got, want)
		}
	}
}

// The values are those of gdaltransform -s_srs EPSG:4326 -t_srs EPSG:3857.
func TestWebMercator(t *testing.T) {
	x, y := WebMercator{}.Forward(-70, 41)
	lon, lat := WebMercator{}.Inverse(x, y)
	if math.Hypot(x+7792364.35552915, y-5012341.66384752) > 1e-6 || math.Hypot(lon+70, lat-41) > 1e-12 {
		t.Error(x, y, lon, lat)
	}
}

package geotiff

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/format/raster"
	"swe-da/internal/numeric/geo"
)

// The keys of GeoTIFF that are read.
const (
	keyModel          = 1024
	keyRaster         = 1025
	keyCitation       = 1026
	keyGeographic     = 2048
	keySemiMajor      = 2057
	keyProjected      = 3072
	keyProjectedText  = 3073
	keyProjection     = 3074
	keyMethod         = 3075
	keyLinearUnit     = 3076
	keyOriginLon      = 3080
	keyOriginLat      = 3081
	keyFalseEasting   = 3082
	keyFalseNorthing  = 3083
	keyOriginScale    = 3092
	keyVertical       = 4096
	keyVerticalUnit   = 4099
	userDefined       = 32767
	pixelIsPoint      = 2
	modelIsProjected  = 1
	modelIsGeographic = 2
)

// lengthUnits names EPSG's units.
var lengthUnits = map[float64]string{9001: "m", 9002: "ft", 9003: "US survey foot"}

// verticalUnits gives the unit of each of EPSG's vertical systems that is not in metres.
var verticalUnits = map[float64]float64{5614: 9002, 5754: 9002, 6130: 9002, 6131: 9002, 6132: 9002, 8050: 9002, 8051: 9002, 8228: 9002, 8897: 9002,
	5702: 9003, 6358: 9003, 6359: 9003, 6360: 9003, 8052: 9003, 8053: 9003}

type keys struct {
	numbers map[int]float64
	texts   map[int]string
}

func readKeys(d *directory) keys {
	k := keys{map[int]float64{}, map[int]string{}}
	numbers, text := d.numbers(tagGeoNumbers), d.text(tagGeoText)
	for list := d.numbers(tagGeoKeys); len(list) >= 8; list = list[4:] { // after a header of four
		id, count, at := int(list[4]), int(list[6]), int(list[7])
		switch where := list[5]; {
		case where == 0:
			k.numbers[id] = list[7]
		case where == tagGeoNumbers && at >= 0 && at < len(numbers):
			k.numbers[id] = numbers[at]
		case where == tagGeoText && at >= 0 && at < len(text) && count >= 0:
			k.texts[id] = strings.TrimSuffix(text[at:at+min(count, len(text)-at)], "|")
		}
	}
	return k
}

func (k keys) code(key int) int {
	if code := k.numbers[key]; code > 0 && code < userDefined {
		return int(code)
	}
	return 0
}

func (k keys) crs() geo.CRS {
	n := k.numbers
	datum := geo.LonLat
	if code := k.code(keyGeographic); code != 0 {
		datum = geo.FromEPSG(code)
	}
	datum.Geographic, datum.OtherDatum = true, datum.OtherDatum || geo.FarFromWGS84(n[keySemiMajor])
	citation := cmp.Or(k.texts[keyProjectedText], k.texts[keyCitation])
	if n[keyModel] == modelIsGeographic {
		return datum
	}
	if n[keyModel] != modelIsProjected && n[keyProjected] == 0 {
		return geo.ParseCRS(citation)
	}
	crs := geo.CRS{Name: "a map of its own"}
	if code := k.code(keyProjected); code != 0 {
		crs = geo.FromEPSG(code)
	}
	if crs.Projection != nil {
		return crs
	}
	if name := k.texts[keyCitation]; name != "" && name != "unknown" {
		crs.Name = fmt.Sprintf("%s (%s)", crs.Name, input.Quote(name))
	}
	crs.OtherDatum, crs.Projection = datum.OtherDatum, geo.ParseCRS(citation).Projection
	crs.Unit, _ = raster.Length(lengthUnits[n[keyLinearUnit]]) // 0 if there is none
	zone, isUTM := geo.TransverseMercator(n[keyOriginLon], n[keyOriginLat], n[keyOriginScale], n[keyFalseEasting], n[keyFalseNorthing])
	const transverseMercator = 1
	if code := k.code(keyProjection); code/200 == 80 && code%100 >= 1 && code%100 <= 60 { // 160zz north, 161zz south
		crs.Projection = geo.UTM{Zone: code % 100, South: code > 16100}
	} else if isUTM && n[keyMethod] == transverseMercator {
		crs.Projection = zone
	}
	return crs
}

// affine takes a column and a row to x = [0]·column + [1]·row + [2], and y likewise by [3] to [5].
type affine [6]float64

// place sets a grid's position and coordinate system from its tags or, failing
// those, from the world file and the .prj file beside it.
func place(g *raster.Grid, d *directory) error {
	k := readKeys(d)
	g.CRS, g.Unit = k.crs(), lengthUnits[cmp.Or(k.numbers[keyVerticalUnit], verticalUnits[k.numbers[keyVertical]])]
	first := 0.5 // the column and the row at which the first value stands
	if k.numbers[keyRaster] == pixelIsPoint {
		first = 0
	}
	var a affine
	switch m, tie, size := d.numbers(tagTransform), d.numbers(tagTiePoints), d.numbers(tagPixelScale); {
	case len(size) >= 2 && len(tie) >= 6:
		a = affine{size[0], 0, tie[3] - tie[0]*size[0], 0, -size[1], tie[4] + tie[1]*size[1]}
	case len(m) == 16:
		a = affine{m[0], m[1], m[3], m[4], m[5], m[7]}
	case len(tie) >= 6:
		unsupported("make a grid of it with `gdalwarp IN.tif OUT.tif`", "the GeoTIFF is placed only by control points")
	default:
		var err error
		if a, err = worldFile(d.in.Path); err != nil {
			return err
		}
		first = 0
	}
	area := a[0]*a[4] - a[1]*a[3]
	if area == 0 || math.IsNaN(area+a[2]+a[5]) || math.IsInf(area+a[2]+a[5], 0) {
		damaged("its pixels have no size or no position")
	}
	g.Index = func(x, y float64) (column, row float64) {
		x, y = x-a[2], y-a[5]
		return (a[4]*x-a[1]*y)/area - first, (a[0]*y-a[3]*x)/area - first
	}
	if g.CRS.Stated() {
		return nil
	}
	_, prj, err := raster.Sidecar(d.in.Path, ".prj")
	g.CRS = geo.ParseCRS(prj)
	return err
}

func worldFile(path string) (a affine, err error) {
	name, text, err := raster.Sidecar(path, ".tfw", ".tifw", ".wld")
	if err != nil {
		return a, err
	}
	if name == "" {
		unsupported("put its world file (.tfw) beside it, or place it with `gdal_translate -a_ullr WEST NORTH EAST SOUTH IN.tif OUT.tif`",
			"the TIFF does not say where it lies")
	}
	fields := strings.Fields(text)
	for i, to := range []int{0, 3, 1, 4, 2, 5} {
		ok := i < len(fields)
		if ok {
			a[to], ok = input.Number(strings.Replace(fields[i], ",", ".", 1))
		}
		if !ok {
			return a, &input.Error{File: name, Line: i + 1, Problem: "a number should be here", Fix: "a world file has six, one on each line"}
		}
	}
	return a, nil
}

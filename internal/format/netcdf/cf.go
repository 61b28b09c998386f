package netcdf

import (
	"cmp"
	"slices"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/numeric/geo"
)

// Coordinate returns the variable that gives the values along a dimension, or
// nil. Failing one of the dimension's name it prefers a horizontal axis.
func (h *Header) Coordinate(d Dim) *Var {
	var found *Var
	for i := range h.Vars {
		v := &h.Vars[i]
		if len(v.Dims) != 1 || v.Dims[0].Name != d.Name || v.Type == Char || v.Type == String {
			continue
		}
		if v.Name == d.Name {
			return v
		}
		if found == nil || found.Axis().Direction == 0 && v.Axis().Direction != 0 {
			found = v
		}
	}
	return found
}

// Listed returns the variables that a blank-separated attribute of v, such as coordinates, names.
func (h *Header) Listed(v *Var, attribute string) (list []*Var) {
	const most = 32 // far above real use; each name costs a search
	names := strings.Fields(v.Attrs.Text(attribute))
	for _, name := range names[:min(len(names), most)] {
		if other := h.Var(strings.TrimSuffix(name, ":")); other != nil {
			list = append(list, other)
		}
	}
	return list
}

// Axis says what a horizontal coordinate measures.
type Axis struct {
	Direction byte // 'x', 'y', or 0 for any other variable
	Degrees   bool // it is longitude or latitude
	Rotated   bool // it is in degrees about a displaced pole
}

// Axis tells a horizontal coordinate by its standard name, its units or its name. V may be nil.
func (v *Var) Axis() Axis {
	if v == nil {
		return Axis{}
	}
	name, standard, units := input.Fold(v.Name), v.Attrs.Text("standard_name"), input.Fold(v.Attrs.Text("units"))
	_, notLength := input.Unit(v.Attrs.Text("units"), input.Length)
	for _, a := range []struct {
		direction     byte
		full, bearing string
	}{{'x', "longitude", "east"}, {'y', "latitude", "north"}} {
		letter := string(a.direction)
		switch side := strings.TrimPrefix(strings.TrimPrefix(units, "degree"), "s"); {
		case standard == "grid_"+a.full, name == "r"+a.full[:3]:
			return Axis{Direction: a.direction, Rotated: true}
		case standard == a.full, strings.HasPrefix(units, "degree") && (side == a.bearing || side == a.bearing[:1]):
			return Axis{Direction: a.direction, Degrees: true}
		case strings.HasPrefix(name, a.full[:3]), len(v.Dims) == 1 && strings.HasSuffix(strings.ToLower(v.Name), "_"+a.full[:3]):
			return Axis{Direction: a.direction, Degrees: notLength != nil}
		case standard == "projection_"+letter+"_coordinate", name == letter, name == a.bearing+"ing", strings.EqualFold(v.Attrs.Text("axis"), letter):
			return Axis{Direction: a.direction, Degrees: strings.HasPrefix(units, "deg")}
		}
	}
	return Axis{}
}

// Mapping returns the variable that describes the map on which v lies, or nil.
func (h *Header) Mapping(v *Var) *Var {
	if listed := h.Listed(v, "grid_mapping"); listed != nil {
		return listed[0]
	}
	return nil
}

// CRS returns the coordinate system that a grid mapping states. V may be nil.
func (v *Var) CRS() geo.CRS {
	if v == nil {
		return geo.CRS{}
	}
	number := func(name string) float64 {
		x, _ := v.Attrs.Number(name)
		return x
	}
	var crs geo.CRS
	if code := number("epsg"); code > 0 && code < 1e6 {
		crs = geo.FromEPSG(int(code))
	}
	for _, name := range []string{"crs_wkt", "spatial_ref", "wkt", "esri_pe_string", "EPSG_code", "epsg_code", "proj4", "proj4_params", "proj4string"} {
		if code := v.Attrs.Text(name); !understood(crs) && code != "EPSG:0" { // which D-Flow FM writes for none
			if other := geo.ParseCRS(code); understood(other) || !crs.Stated() {
				crs = other
			}
		}
	}
	kind := v.Attrs.Text("grid_mapping_name")
	zone, isUTM := geo.TransverseMercator(number("longitude_of_central_meridian"), number("latitude_of_projection_origin"),
		number("scale_factor_at_central_meridian"), number("false_easting"), number("false_northing"))
	switch {
	case understood(crs):
		return crs
	case kind == "latitude_longitude":
		crs = geo.LonLat
	case kind == "transverse_mercator" && isUTM:
		crs = zone.CRS()
	case !slices.Contains([]string{"", "unknownprojected"}, input.Fold(kind)):
		crs.Name = cmp.Or(crs.Name, kind)
	}
	crs.OtherDatum = crs.OtherDatum || geo.FarFromWGS84(number("semi_major_axis"))
	return crs
}

func understood(c geo.CRS) bool { return c.Geographic || c.Projection != nil }

// Positive returns "up" if v says that it holds heights, "down" if depths, and else "".
func (v *Var) Positive() string {
	if stated := strings.ToLower(v.Attrs.Text("positive")); stated == "up" || stated == "down" {
		return stated
	}
	return cmp.Or(input.SpelledSign(v.Attrs.Text("long_name")+"; "+v.Attrs.Text("comment")), input.Positive(v.Name+" "+v.Attrs.Text("standard_name")))
}

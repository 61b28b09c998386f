package coast

import (
	"slices"
	"strings"

	"swe-da/internal/format/casefile"
	"swe-da/internal/setup/field"
	"swe-da/mesh"
)

// field returns the value at each node of the field that c gives at key.
func (co *Coast) field(c *casefile.Case, key string, f *casefile.Field) ([]float64, error) {
	factor := 1.0
	if f.Scale != nil {
		factor = *f.Scale
	}
	if f.File != "" {
		return co.fieldFromFile(c, key, f, factor)
	}
	if f.Positive == "up" {
		factor = -factor
	}
	var values []float64
	switch {
	case f.West != nil:
		values = slope(co.Mesh.Nodes, func(p mesh.Point) float64 { return p.X }, *f.West, *f.East)
	case f.South != nil:
		values = slope(co.Mesh.Nodes, func(p mesh.Point) float64 { return p.Y }, *f.South, *f.North)
	default:
		values = slices.Repeat([]float64{*f.Value}, len(co.Mesh.Nodes))
	}
	for i, v := range values {
		values[i] = v*factor + f.Offset
	}
	return values, nil
}

// slope runs linearly from first at the least of the nodes' positions to last at the greatest.
func slope(nodes []mesh.Point, position func(mesh.Point) float64, first, last float64) []float64 {
	values := make([]float64, len(nodes))
	for i, p := range nodes {
		values[i] = position(p)
	}
	low, high := slices.Min(values), slices.Max(values)
	for i, p := range values {
		t := (p - low) / (high - low)
		values[i] = first*(1-t) + last*t
	}
	return values
}

func (co *Coast) fieldFromFile(c *casefile.Case, key string, f *casefile.Field, factor float64) ([]float64, error) {
	source := field.Source{
		Path: string(f.File), Quantity: key[strings.LastIndex(key, ".")+1:], Attribute: f.Attribute,
		Negate: f.Positive == "up", Down: f.Positive == "down", Scale: factor,
		Registration: f.Registration, Sampling: f.Sampling, Coordinates: f.Coordinates, Globe: co.LonLat,
	}
	if f.Default != nil {
		plain := *f.Default - f.Offset // the default is a finished value
		source.Default = &plain
	}
	switch {
	case f.Coordinates != "lonlat" || co.Mesh.LonLat:
	case co.LonLat == nil:
		return nil, c.Errorf(key+".coordinates", "set mesh.utm_zone", "a file in degrees cannot be laid on a mesh with no place on the globe")
	default:
		source.Points, source.LonLat = co.LonLat, true
	}
	values, warnings, err := field.Read(co.Mesh, source)
	if err != nil {
		return nil, place(c, key, err)
	}
	co.warn(warnings...)
	shift(values, f.Offset)
	return values, nil
}

func (co *Coast) readZones() (err error) {
	if a := co.Case.Assimilation; a != nil && a.Friction != nil && a.Friction.Zones != nil {
		co.Zones, err = co.field(co.Case, "assimilation.friction.zones", a.Friction.Zones)
	}
	return err
}

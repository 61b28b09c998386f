package stations

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"swe-da/internal/format/input"
)

type feature struct {
	ID       input.Scalar
	Geometry struct {
		Type        string
		Coordinates json.RawMessage
	}
	Properties map[string]input.Scalar
}

func (l *List) parseGeoJSON(text string) error {
	var doc struct {
		feature
		Type     string
		Features []feature
		CRS      struct{ Properties struct{ Name string } }
	}
	if err := input.DecodeJSON(l.File, text, &doc); err != nil {
		return err
	}
	lines := input.JSONLines(text, "features")
	switch strings.ToLower(doc.Type) {
	case "feature":
		doc.Features, lines = []feature{doc.feature}, []int{1}
	case "featurecollection":
	default:
		return l.fault(1, "the JSON is no GeoJSON FeatureCollection", "export the stations as GeoJSON points, or as CSV")
	}
	inDegrees := len(doc.Features) == 0
	for i, f := range doc.Features {
		s := Station{Name: f.name(), Line: lines[i]}
		var ok bool
		if s.X, s.Y, ok = f.point(); !ok {
			return l.fault(s.Line, fmt.Sprintf("feature %d (%s) is no point with two coordinates", i+1, input.Quote(s.Name)), "keep only points in a list of stations")
		}
		if s.Name == "" {
			return l.fault(s.Line, fmt.Sprintf("feature %d has no name", i+1), `give it the property "name"`)
		}
		inDegrees = inDegrees || max(math.Abs(s.X), math.Abs(s.Y)) <= 360
		l.Stations = append(l.Stations, s)
	}
	l.tellApart(doc.Features)
	// The standard allows only degrees, but GIS programs write a layer's own map too.
	l.Geographic = inDegrees
	if crs := doc.CRS.Properties.Name; crs != "" {
		l.Geographic = slices.ContainsFunc([]string{"CRS84", ":4326", ":4269", ":4258", ":4283"}, func(code string) bool { return strings.HasSuffix(crs, code) })
	}
	return nil
}

// tellApart adds an id to names that several features share, as in a worldwide list.
func (l *List) tellApart(features []feature) {
	count := map[string]int{}
	for _, s := range l.Stations {
		count[s.Name]++
	}
	if len(count) == len(features) {
		return
	}
	ids := distinctIDs(features)
	for i, s := range l.Stations {
		if ids != nil && count[s.Name] > 1 {
			l.Stations[i].Name = input.Name(s.Name + " (" + ids[i] + ")")
		}
	}
}

// distinctIDs returns the features' own ids, or the values of a property such
// as "uhslc_id", if every feature has a different one.
func distinctIDs(features []feature) []string {
	for _, key := range append([]string{"id"}, slices.Sorted(maps.Keys(features[0].Properties))...) {
		var ids []string
		seen := map[input.Scalar]bool{"": true}
		for _, f := range features {
			id := cmp.Or(f.Properties[key], f.ID)
			if seen[id] || !strings.HasSuffix(strings.ToLower(key), "id") {
				break
			}
			ids, seen[id] = append(ids, string(id)), true
		}
		if len(ids) == len(features) {
			return ids
		}
	}
	return nil
}

func (f feature) name() string {
	keys := input.Row{Cells: slices.Sorted(maps.Keys(f.Properties))}
	var name input.Scalar
	if i := keys.Column(nameHeadings...); i >= 0 {
		name = f.Properties[keys.Cells[i]]
	}
	return input.Name(string(cmp.Or(name, f.ID)))
}

func (f feature) point() (x, y float64, ok bool) {
	var points [][]input.Scalar
	switch strings.ToLower(f.Geometry.Type) {
	case "point":
		points = make([][]input.Scalar, 1)
		ok = json.Unmarshal(f.Geometry.Coordinates, &points[0]) == nil
	case "multipoint":
		ok = json.Unmarshal(f.Geometry.Coordinates, &points) == nil
	}
	if !ok || len(points) != 1 || len(points[0]) < 2 {
		return 0, 0, false
	}
	x, okX := input.Number(string(points[0][0]))
	y, okY := input.Number(string(points[0][1]))
	return x, y, okX && okY
}

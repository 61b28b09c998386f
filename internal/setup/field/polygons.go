package field

import (
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/numeric/boxtree"
	"swe-da/mesh"
)

type geometry struct {
	Type        string
	Coordinates json.RawMessage
	Geometries  []geometry
}

type feature struct {
	Geometry   *geometry
	Properties map[string]input.Scalar
}

func isGeoJSON(text string) bool { return strings.HasPrefix(strings.TrimSpace(text), "{") }

// polygons gives each node the value of the last GeoJSON feature that holds it.
func (r *reader) polygons(text string) ([]float64, error) {
	var document struct {
		Features   []feature
		Geometry   *geometry
		Properties map[string]input.Scalar
	}
	if err := input.DecodeJSON(r.Path, text, &document); err != nil {
		return nil, err
	}
	features := document.Features
	if document.Geometry != nil {
		features = []feature{{document.Geometry, document.Properties}}
	}
	lines := append(input.JSONLines(text, "features"), make([]int, len(features))...)
	var areas areas
	for i, f := range features {
		if f.Geometry == nil {
			continue
		}
		if problem := areas.add(*f.Geometry, i); problem != "" {
			return nil, r.errorAt(lines[i], "give each feature a Polygon or a MultiPolygon", "feature %d %s", i+1, problem)
		}
	}
	if len(areas.sides) == 0 {
		return nil, r.errorAt(0, "give it features, each with a polygon and a value", "the GeoJSON has no polygons")
	}
	values, err := r.featureValues(features, lines)
	if err != nil {
		return nil, err
	}
	if r.zones() && r.Default == nil {
		r.Default = new(0.0)
	}
	areas.index()
	return r.sample(func(p mesh.Point) float64 {
		if i := areas.last(p); i >= 0 {
			return values[i]
		}
		return math.NaN()
	}), nil
}

// identifiers are properties that a GIS adds by itself.
var identifiers = []string{"id", "fid", "gid", "objectid", "shapelength", "shapeleng", "shapearea"}

func (r *reader) featureValues(features []feature, lines []int) ([]float64, error) {
	offered := map[string]bool{}
	for _, f := range features {
		for name, text := range f.Properties {
			_, numeric := input.Number(string(text))
			if r.Attribute != "" || r.zones() || numeric && !slices.Contains(identifiers, input.Fold(name)) {
				offered[name] = true
			}
		}
	}
	names := slices.Sorted(maps.Keys(offered))
	chosen := r.choose(names)
	values := make([]float64, len(features))
	switch {
	case chosen >= 0:
	case r.Attribute == "" && r.zones():
		for i := range values {
			values[i] = float64(i + 1)
		}
		return values, nil
	case r.Attribute == "" && len(names) == 1:
		chosen = 0
	default:
		return nil, r.noChoice("property", names)
	}
	if r.zones() && labelZones(values, features, names[chosen]) {
		return values, nil
	}
	for i, f := range features {
		text := string(f.Properties[names[chosen]])
		var ok bool
		if values[i], ok = input.Number(text); !ok && f.Geometry != nil {
			return nil, r.errorAt(lines[i], "give every feature a number", "the property %s of feature %d is %s, which is not a finite number", names[chosen], i+1, input.Quote(text))
		}
	}
	return values, nil
}

// labelZones numbers the zones from 1 as they first appear, and reports whether they needed it because some are words.
func labelZones(dst []float64, features []feature, property string) (words bool) {
	numbers := map[input.Scalar]float64{}
	for i, f := range features {
		label := f.Properties[property]
		if numbers[label] == 0 {
			numbers[label] = float64(len(numbers) + 1)
		}
		dst[i] = numbers[label]
		_, numeric := input.Number(string(label))
		words = words || !numeric && label != ""
	}
	return words
}

// areas finds the polygons that hold a point, by the number of each one's
// sides that a ray from it crosses. One index of all the sides serves, so a
// long coastline costs a node little more than a square does.
type areas struct {
	sides    []side
	features []int // of each polygon
	tree     *boxtree.Tree
	slack    float64 // how near to a side counts as on it
}

type side struct {
	from, to mesh.Point
	polygon  int
}

// add takes in a feature's geometry, or says what is wrong with it.
func (a *areas) add(g geometry, feature int) (problem string) {
	var polygons [][][][]float64
	var err error
	switch strings.ToLower(g.Type) {
	case "polygon":
		polygons = make([][][][]float64, 1)
		err = json.Unmarshal(g.Coordinates, &polygons[0])
	case "multipolygon":
		err = json.Unmarshal(g.Coordinates, &polygons)
	case "geometrycollection":
		for _, part := range g.Geometries {
			if problem := a.add(part, feature); problem != "" {
				return problem
			}
		}
	default:
		return "is a " + input.Quote(g.Type) + ", which has no area"
	}
	if err != nil {
		return "has coordinates that are not those of a " + g.Type
	}
	for _, rings := range polygons {
		for _, ring := range rings {
			if len(ring) < 3 || slices.ContainsFunc(ring, func(p []float64) bool { return len(p) < 2 }) {
				return "has a ring of fewer than three whole positions"
			}
			for i, p := range ring {
				q := ring[(i+1)%len(ring)]
				a.sides = append(a.sides, side{mesh.Point{X: p[0], Y: p[1]}, mesh.Point{X: q[0], Y: q[1]}, len(a.features)})
				a.slack = max(a.slack, 1e-12*math.Abs(p[0]), 1e-12*math.Abs(p[1]))
			}
		}
		a.features = append(a.features, feature)
	}
	return ""
}

func (a *areas) index() {
	a.tree = boxtree.New(len(a.sides), func(i int) boxtree.Box { return boxtree.Around(a.sides[i].from, a.sides[i].to) })
}

// last returns the last feature that holds p, inside or on its edge, or -1.
func (a *areas) last(p mesh.Point) int {
	last, reach2 := -1, a.slack*a.slack
	var crossed []int
	a.tree.Search(boxtree.Around(p, mesh.Point{X: math.MaxFloat64, Y: p.Y}), &reach2, func(i int) {
		s := a.sides[i]
		if _, d := onSegment(p, s.from, s.to); d <= a.slack {
			last = max(last, s.polygon)
		}
		if (s.from.Y > p.Y) != (s.to.Y > p.Y) && p.X < s.from.X+(p.Y-s.from.Y)/(s.to.Y-s.from.Y)*(s.to.X-s.from.X) {
			crossed = append(crossed, s.polygon)
		}
	})
	slices.Sort(crossed)
	for i := len(crossed) - 1; i >= 0; i -= 2 {
		if i == 0 || crossed[i-1] != crossed[i] {
			last = max(last, crossed[i])
			break
		}
	}
	if last < 0 {
		return -1
	}
	return a.features[last]
}

package meshfile

import (
	"cmp"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/format/scan"
)

// BoundaryFile names parts of a mesh's boundary from outside the mesh's own file.
// It has either Nodes or Lines.
type BoundaryFile struct {
	// Nodes holds TELEMAC's condition at each node of the boundary, by the node's number.
	Nodes    map[int]Condition
	Lines    []Polyline
	Warnings []*input.Error
}

// Condition is the kind of boundary at a node, with the line that says so.
type Condition struct {
	Kind Kind
	Line int
}

// Polyline runs along a part of the boundary, on it or just outside.
type Polyline struct {
	Name   string
	Line   int
	Points [][2]float64
}

// Mark says what an edge of the boundary belongs to. The zero value leaves it an unnamed wall.
type Mark struct {
	Name, Tag string
	Role      Kind // Open, River or Radiating if the file lets water through it
	// Numbered has each unbroken stretch become a boundary of its own: Name with a count from 1.
	Numbered bool
}

// ReadBoundaryFile reads TELEMAC's .cli, D-Flow FM's .pli or GeoJSON lines.
func ReadBoundaryFile(path string) (*BoundaryFile, error) {
	text, err := input.ReadText(path, input.MaxTable)
	if err != nil {
		return nil, err
	}
	if strings.HasPrefix(strings.TrimSpace(text), "{") {
		return parseGeoJSONLines(path, text)
	}
	s, b := scan.New(path, text), &BoundaryFile{}
	if s.Peek().Numbers() >= 8 {
		b.parseConditions(s)
	} else {
		b.parsePolylines(s)
	}
	b.Warnings = s.Warnings
	return b, s.Err()
}

func (b *BoundaryFile) parseConditions(s *scan.Scanner) {
	const wall, free, level, discharge, velocity = 2, 4, 5, 5, 6
	b.Nodes = map[int]Condition{}
	for s.Next() {
		depth, u, v, kind := s.Int(0, "the depth's condition"), s.Int(1, "the condition on u"), s.Int(2, "the condition on v"), Radiating
		switch {
		case depth == wall:
			kind = Land
		case u == discharge || u == velocity && (depth == free || v == velocity && depth != level):
			kind = River
		case depth == level:
			kind = Open
		}
		b.Nodes[s.Int(11, "the node's number")] = Condition{kind, s.Line}
		given := s.Float(3, "the depth") != 0 || s.Float(4, "u") != 0 || s.Float(5, "v") != 0 || s.Float(6, "the wall's friction") != 0
		if (given || depth == wall && u == 0) && s.Warnings == nil {
			s.WarnAt(s.Line, "walls slip freely, and the case's [[boundary]] tables give the forcing", "only the kinds of boundary are read, and not the values or the wall friction that this file gives")
		}
	}
}

// Mark is for a file of Nodes: water passes an edge if it passes both its ends.
func (b *BoundaryFile) Mark(from, to int) Mark {
	if kind := b.Nodes[to].Kind; kind != Land && b.Nodes[from].Kind != Land {
		return Mark{Name: map[Kind]string{Open: "open", River: "river", Radiating: "radiating"}[kind], Role: kind, Numbered: true}
	}
	return Mark{}
}

// parsePolylines reads blocks of a name, the numbers of rows and columns, and the rows.
func (b *BoundaryFile) parsePolylines(s *scan.Scanner) {
	next := func() bool {
		for s.NextLine() {
			if line := strings.TrimSpace(s.Text); line != "" && line[0] != '*' {
				return true
			}
		}
		return false
	}
	for next() {
		p := Polyline{Name: strings.TrimSpace(s.Text), Line: s.Line}
		if !next() || s.Numbers() != 2 {
			s.Fail("give a TELEMAC .cli, a D-Flow FM .pli or GeoJSON lines", "the numbers of a polyline's points and columns should follow its name, %s", input.Quote(p.Name))
		}
		for n := s.Count(0, "the number of points", Limit); n > 0 && s.OK(); n-- {
			if !next() {
				s.CutShort("in the polyline " + input.Quote(p.Name))
			}
			p.Points = append(p.Points, [2]float64{s.Float(0, "the point's x"), s.Float(1, "the point's y")})
		}
		b.Lines = append(b.Lines, p)
	}
	if b.Lines == nil {
		s.Fail("give a TELEMAC .cli, a D-Flow FM .pli or GeoJSON lines", "the file is empty")
	}
}

func parseGeoJSONLines(path, text string) (*BoundaryFile, error) {
	type feature struct {
		Geometry struct {
			Type        string
			Coordinates json.RawMessage
		}
		Properties struct{ Name input.Scalar }
	}
	var document struct {
		feature
		Features []feature
	}
	if err := input.DecodeJSON(path, text, &document); err != nil {
		return nil, err
	}
	if len(document.Features) == 0 {
		document.Features = []feature{document.feature}
	}
	b, lines := &BoundaryFile{}, append(input.JSONLines(text, "features"), make([]int, len(document.Features))...)
	for i, f := range document.Features {
		raw := f.Geometry.Coordinates
		if f.Geometry.Type == "LineString" {
			raw = slices.Concat([]byte("["), raw, []byte("]"))
		}
		var parts [][][2]float64
		if !strings.HasSuffix(f.Geometry.Type, "LineString") || json.Unmarshal(raw, &parts) != nil || len(parts) == 0 {
			return nil, &input.Error{File: path, Line: lines[i], Problem: "this feature is no line", Fix: "give each feature a LineString and the property name"}
		}
		for _, points := range parts {
			name := cmp.Or(string(f.Properties.Name), strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)))
			b.Lines = append(b.Lines, Polyline{name, lines[i], points})
		}
	}
	return b, nil
}

// ConditionFiles lists the .cli files that may belong to a Selafin file: the
// one that shares its name if there is one, and else all in its folder.
func ConditionFiles(path string) (files []string, namesake bool) {
	stem := func(name string) string { return strings.TrimSuffix(name, filepath.Ext(name)) }
	entries, _ := os.ReadDir(filepath.Dir(path)) // without a listing there are none
	for _, e := range entries {
		if file := filepath.Join(filepath.Dir(path), e.Name()); strings.EqualFold(filepath.Ext(file), ".cli") {
			if stem(e.Name()) == stem(filepath.Base(path)) {
				return []string{file}, true
			}
			files = append(files, file)
		}
	}
	return files, false
}

package stations

import (
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

	"swe-da/internal/format/input"
	"swe-da/internal/format/xlsx"
)

// Station is a named place.
type Station struct {
	Name string
	X, Y float64 // in a geographic list: degrees east, from −180 to 180, and degrees north
	Line int     // where it stands in its file
}

// List is the content of a station file.
type List struct {
	File       string
	Geographic bool // positions are longitude and latitude, and not x and y
	Stations   []Station
}

// Read reads a list of stations with distinct names. The file is a table or a workbook with
// the columns name, x and y or name, lon and lat, or else GeoJSON points.
func Read(path string) (*List, error) {
	data, err := input.ReadBytes(path, input.MaxTyped)
	if err != nil {
		return nil, err
	}
	var text string
	if xlsx.Is(data) {
		text, err = firstSheet(path)
		data = nil
	} else {
		text, err = input.Decode(path, data)
	}
	if err != nil {
		return nil, err
	}
	list := &List{File: path}
	if strings.HasPrefix(strings.TrimSpace(text), "{") || strings.Contains(text, `"FeatureCollection"`) {
		err = list.parseGeoJSON(text)
	} else {
		err = list.parseTable(text)
	}
	if err == nil {
		err = list.check(utf8.Valid(data))
	}
	if err != nil {
		return nil, err
	}
	return list, nil
}

// firstSheet refuses a workbook with several tables, as a list has no warnings.
func firstSheet(path string) (string, error) {
	text, warnings, err := xlsx.ReadText(path, input.MaxTyped)
	if len(warnings) > 0 {
		return "", &input.Error{File: path, Problem: "the workbook has several sheets of numbers", Fix: "save the stations as a file of their own"}
	}
	return text, err
}

// Names returns the names of the stations, in order.
func (l *List) Names() []string {
	names := make([]string, len(l.Stations))
	for i, s := range l.Stations {
		names[i] = s.Name
	}
	return names
}

func (l *List) fault(line int, problem, fix string) error {
	return &input.Error{File: l.File, Line: line, Problem: problem, Fix: fix}
}

func (l *List) check(isUTF8 bool) error {
	if len(l.Stations) == 0 {
		return l.fault(0, "the file lists no station", "add one, with its name and position")
	}
	lines := map[string]int{}
	for i, s := range l.Stations {
		name := input.Quote(s.Name)
		first, repeated := lines[s.Name]
		switch {
		case s.Name == "":
			return l.fault(s.Line, "this station has no name", "give it one")
		case !isUTF8 && input.Garbled(s.Name):
			return l.fault(s.Line, "the name reads as "+name+", so the file's encoding is neither Unicode nor Windows-1252", "save it as UTF-8")
		case repeated:
			return l.fault(s.Line, fmt.Sprintf("the name %s is repeated from line %d", name, first), "give each station a name of its own")
		case l.Geographic && (math.Abs(s.Y) > 90 || math.Abs(s.X) > 360):
			return l.fault(s.Line, fmt.Sprintf("station %s has longitude %g and latitude %g, which is no place on Earth", name, s.X, s.Y),
				"check that the two are not swapped; if they are metres, call them x and y")
		case max(math.Abs(s.X), math.Abs(s.Y)) > 1e9:
			return l.fault(s.Line, fmt.Sprintf("station %s is at (%g, %g), far beyond any map", name, s.X, s.Y), "give its position in metres")
		case l.Geographic:
			l.Stations[i].X = math.Remainder(s.X, 360)
		}
		lines[s.Name] = s.Line
	}
	return nil
}

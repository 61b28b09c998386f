// Package gaugefile reads gauge records as agencies publish them, and series
// for boundaries. It recognises the format, converts to SI units and to seconds
// after the start of the run, and asks for what a file does not state.
//
// A format is one file of this package. One that is a table with headings has
// an entry in layouts, and any other an entry in formats.
package gaugefile

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/format/netcdf"
	"swe-da/internal/format/xlsx"
	"swe-da/stations"
)

// Discharge is the flow of a river, in m³/s. Only boundaries take it.
const Discharge stations.Quantity = "discharge"

// Options supplies what a file may leave unsaid.
type Options struct {
	input.Clock
	Units string // of values that have none
	// Quantity is what a file with a column for each station holds; "" means
	// Level. It also picks between a level and a discharge, where a file has both.
	Quantity stations.Quantity
	// Station names the gauge of a file that has one, and picks it in a file that has several.
	Station     string
	KeepFlagged bool // keep the values that the file marks as doubtful
	Columns     input.Columns
	// End is the end of the run, in seconds, or 0 if it is not known. What is
	// wrong with a record outside the run is only a warning.
	End float64

	signal bool // the file drives a boundary
}

// Gauge is the record of one quantity by one gauge. Station is "" if the file gives no name.
type Gauge struct {
	stations.Series
	Line int // of the earliest value, or 0

	File, Format string
	ID           string      // the agency's number, or ""
	Unit, Datum  string      // as in the file; the datum may be ""
	Position     *[2]float64 // degrees east and north, or nil

	Missing int // rows with no value
	Flagged int // values left out because the file marks them as doubtful
	// Estimated counts the values that are used though the file marks them as inferred or interpolated.
	Estimated int

	lines   []int32 // of each value
	skipped input.Skipped
}

// source is a decoded file on its way to becoming gauges.
type source struct {
	Options
	file, text string
	head       string // the start of the text, in lower case
	warnings   []*input.Error
	advised    map[string]int // how many warnings have each fix
}

// formats are those of text, in the order in which they are tried. What is none of them is a table.
var formats = []struct {
	is   func(s *source) bool
	read func(s *source) ([]*record, error)
}{
	{isOurs, readTable},
	{isJSON, readTable},
	{isDFlow, readDFlow},
	{isGESLA, readGESLA},
	{isBODC, readBODC},
	{isUSGS, readUSGS},
	{isUHSLC, readUHSLC},
}

// Read returns the gauges of a file, in its order, and warnings. A gauge may have no values.
func Read(path string, o Options) ([]Gauge, []*input.Error, error) {
	o.Quantity = cmp.Or(o.Quantity, stations.Level)
	s := &source{Options: o, file: path, advised: map[string]int{}}
	records, err := s.records()
	if err == nil && !slices.ContainsFunc(records, func(r *record) bool { return len(r.values) > 0 }) {
		err = s.noRows()
	}
	if err != nil {
		return nil, nil, err
	}
	for _, r := range records {
		r.detach()
	}
	if len(s.text) > input.LargeFile {
		s.text = ""
		runtime.GC() // the text's memory then serves the gauges
	}
	if records, err = s.choose(records); err != nil {
		return nil, nil, err
	}
	gauges := make([]Gauge, len(records))
	for i, r := range records {
		if gauges[i], err = s.finish(r); err != nil {
			return nil, nil, err
		}
	}
	return gauges, s.warnings, nil
}

// MaxSize is the most bytes that a gauge file may have.
const MaxSize = 256 << 20

func (s *source) records() ([]*record, error) {
	if netcdf.IsFile(s.file) {
		return readNetCDF(s)
	}
	if err := input.CheckCells(s.file, MaxSize, s.isHeader); err != nil {
		return nil, err
	}
	text, warnings, err := xlsx.ReadText(s.file, MaxSize)
	if err != nil {
		return nil, err
	}
	s.warn(warnings...)
	s.text = strings.ReplaceAll(text, "\u00a0", " ") // as in text copied from a web page
	s.head = strings.ToLower(strings.Clone(s.text[:min(len(s.text), 1<<16)]))
	switch start := strings.TrimSpace(s.head); {
	case strings.HasPrefix(start, "<!doctype") || strings.HasPrefix(start, "<html") || strings.HasPrefix(start, "<?xml"):
		return nil, s.errorf(1, "download the data again, as CSV or text", "this is a web page or XML, and not a table")
	case strings.Contains(start, "error: no data was found"):
		return nil, s.noRows()
	}
	for _, f := range formats {
		if f.is(s) {
			return f.read(s)
		}
	}
	return readTable(s)
}

func isJSON(s *source) bool {
	start := strings.TrimSpace(s.head)
	return strings.HasPrefix(start, "{") || strings.HasPrefix(start, "[{")
}

// choose applies Options.Station.
func (s *source) choose(records []*record) ([]*record, error) {
	if s.Station == "" {
		return records, nil
	}
	var names []string
	seen := map[string]bool{}
	for _, r := range records {
		if !seen[r.Station] {
			names, seen[r.Station] = append(names, r.Station), true
		}
	}
	if len(names) > 1 {
		wanted := newMatcher([]string{s.Station})
		records = slices.DeleteFunc(records, func(r *record) bool { return wanted.byName(r.Gauge) < 0 })
	}
	if len(records) == 0 {
		return nil, s.errorf(0, input.Suggest(s.Station, names), "the file has no gauge %s, which %s names", input.Quote(s.Station), s.Key("station"))
	}
	for _, r := range records {
		if len(names) > 1 {
			r.unitless = "" // the case knows the heading for a name
		}
		r.Station = s.Station
	}
	return records, nil
}

func (s *source) errorf(line int, fix, format string, args ...any) *input.Error {
	return &input.Error{File: s.file, Line: line, Problem: fmt.Sprintf(format, args...), Fix: fix}
}

// warn keeps the first few warnings of each kind, since a table may have thousands of columns.
func (s *source) warn(warnings ...*input.Error) {
	const few = 8
	for _, w := range warnings {
		if w == nil || s.advised[w.Fix] == few || slices.ContainsFunc(s.warnings, func(old *input.Error) bool { return *old == *w }) {
			continue
		}
		if s.advised[w.Fix]++; s.advised[w.Fix] == few {
			w.Problem += " (any more of this kind are not listed)"
		}
		s.warnings = append(s.warnings, w)
	}
}

func (s *source) noRows() error {
	return s.errorf(0, "check the dates that were asked for, and save or download it again", "the file has no rows of data")
}

// label names a gauge in a message.
func (g Gauge) label() string {
	if g.Station == "" {
		return "the " + string(g.Quantity)
	}
	return fmt.Sprintf("the %s at %s", g.Quantity, input.Quote(g.Station))
}

// Gaps is [input.Clock.Gaps] of the gauge's times.
func (g Gauge) Gaps(c input.Clock, duration float64) []*input.Error {
	return c.GapsAt(g.File, g.Times, func(i int) int { return int(g.lines[i]) }, duration)
}

// Describe says in one line what was understood of a gauge.
func (g Gauge) Describe(c input.Clock) string {
	text := fmt.Sprintf("%s (%s, in %s", strings.TrimPrefix(g.label(), "the "), g.Format, g.Unit)
	if g.Datum != "" {
		text += ", datum " + input.Quote(g.Datum)
	}
	text += fmt.Sprintf("): %d values", len(g.Values))
	if n := len(g.Values); n > 0 {
		si := map[input.Dimension]string{input.Length: "m", input.Speed: "m/s", input.Discharge: "m³/s"}[dimension(g.Quantity)]
		text += fmt.Sprintf(" of %.4g to %.4g %s, from %s to %s", slices.Min(g.Values), slices.Max(g.Values), si, c.Format(g.Times[0]), c.Format(g.Times[n-1]))
	}
	if g.Missing > 0 {
		text += fmt.Sprintf(", %d missing", g.Missing)
	}
	if g.Estimated > 0 {
		text += fmt.Sprintf(", %d of them inferred or interpolated", g.Estimated)
	}
	if g.Flagged > 0 {
		text += fmt.Sprintf(", %d flagged as doubtful", g.Flagged)
	}
	return text
}

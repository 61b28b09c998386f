// Package gaugefile reads gauge records as agencies publish them, and series
// for boundaries. It recognises the format, converts to SI units and to seconds
// after the start of the run, and asks for what a file does not state.
//
// A format is one file of this package, and one entry of formats.
package gaugefile

import (
	"fmt"
	"slices"
	"strings"

	"swe-da/internal/format/input"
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
	Lines []int // of each value

	File, Format string
	ID           string      // the agency's number, or ""
	Unit, Datum  string      // as in the file; the datum may be ""
	Position     *[2]float64 // degrees east and north, or nil

	Missing int // rows with no value
	Flagged int // values left out because the file marks them as doubtful
}

// source is a decoded file on its way to becoming gauges.
type source struct {
	Options
	file, text string
	head       string // the start of the text, in lower case
	warnings   []*input.Error
}

// formats are tried in order. The last takes any table.
var formats = []struct {
	is   func(s *source) bool
	read func(s *source) ([]*record, error)
}{
	{isOurs, readTable},
	{isCOOPSJSON, readCOOPSJSON},
	{isGESLA, readGESLA},
	{isBODC, readBODC},
	{isUSGS, readUSGS},
	{isUHSLC, readUHSLC},
	{isMEDS, readMEDS},
	{isCOOPSWeb, readCOOPSWeb},
	{isCOOPSAPI, readCOOPSAPI},
	{func(*source) bool { return true }, readTable},
}

// Read returns the gauges of a file, in its order, and warnings. A gauge may have no values.
func Read(path string, o Options) ([]Gauge, []*input.Error, error) {
	text, err := input.ReadText(path, MaxSize)
	if err != nil {
		return nil, nil, err
	}
	if o.Quantity == "" {
		o.Quantity = stations.Level
	}
	text = strings.ReplaceAll(text, "\u00a0", " ") // as in text copied from a web page
	s := &source{Options: o, file: path, text: text, head: strings.ToLower(text[:min(len(text), 1<<16)])}
	records, err := s.records()
	if err != nil {
		return nil, nil, err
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

func (s *source) records() (records []*record, err error) {
	if start := strings.TrimSpace(s.head); strings.HasPrefix(start, "<!doctype") || strings.HasPrefix(start, "<html") || strings.HasPrefix(start, "<?xml") {
		return nil, s.errorf(1, "download the data again, as CSV or text", "this is a web page or XML, and not a table")
	}
	for _, f := range formats {
		if f.is(s) {
			records, err = f.read(s)
			break
		}
	}
	if err == nil && !slices.ContainsFunc(records, func(r *record) bool { return len(r.samples) > 0 }) {
		err = s.noRows()
	}
	return records, err
}

// choose applies Options.Station.
func (s *source) choose(records []*record) ([]*record, error) {
	if s.Station == "" {
		return records, nil
	}
	var names []string
	for _, r := range records {
		if !slices.Contains(names, r.Station) {
			names = append(names, r.Station)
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
		r.Station = s.Station
	}
	return records, nil
}

func (s *source) errorf(line int, fix, format string, args ...any) *input.Error {
	return &input.Error{File: s.file, Line: line, Problem: fmt.Sprintf(format, args...), Fix: fix}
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
	if g.Flagged > 0 {
		text += fmt.Sprintf(", %d flagged as doubtful", g.Flagged)
	}
	return text
}

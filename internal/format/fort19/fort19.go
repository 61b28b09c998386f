// Package fort19 reads ADCIRC's fort.19 and fort.20, which give a level or a flow at each node
// of some boundaries. After the interval in seconds, every line starts with one value.
package fort19

import (
	"fmt"
	"slices"

	"swe-da/internal/format/input"
	"swe-da/internal/format/scan"
)

// Records holds a row for each time, from 0 on, with the nodes in the order in which fort.14 lists them.
type Records struct {
	Interval float64 // s
	Rows     [][]float64
}

// Read reads a file for one or more nodes. It leaves out a last record that is not whole, as ADCIRC does.
func Read(path string, nodes int) (*Records, error) {
	s, err := scan.Open(path, input.MaxData)
	if err != nil {
		return nil, err
	}
	s.Need("the interval of its records")
	r := &Records{Interval: s.Float(0, "the interval of the records")}
	if r.Interval <= 0 {
		s.Fail("give it in seconds on the first line", "the interval of the records is %g", r.Interval)
	}
	var values []float64
	for s.Next() {
		values = append(values, s.Float(0, "a boundary value"))
	}
	if len(values) < nodes {
		s.CutShort("in its first record")
	}
	r.Rows = slices.Collect(slices.Chunk(values[:len(values)-len(values)%nodes], nodes))
	return r, s.Err()
}

// Span is the time from the first record to the last.
func (r *Records) Span() float64 { return float64(len(r.Rows)-1) * r.Interval }

// Cover returns an error about the file if its records, of which the first is at the time first, end before a run does.
func (r *Records) Cover(path string, first, end float64) error {
	if first+r.Span() >= end*(1-1e-9) {
		return nil
	}
	return &input.Error{File: path, Fix: "add records, each with a line for every node, or shorten the run",
		Problem: fmt.Sprintf("the file has %s of %d nodes, which end before the run does at %g s", scan.Plural(len(r.Rows), "record"), len(r.Rows[0]), end)}
}

// At interpolates the value at one of the nodes. The first and last records hold beyond their times.
func (r *Records) At(node int, t float64) float64 {
	last := len(r.Rows) - 1
	x := min(max(t/r.Interval, 0), float64(last))
	k := int(x)
	before, after := r.Rows[k][node], r.Rows[min(k+1, last)][node]
	return before + (x-float64(k))*(after-before)
}

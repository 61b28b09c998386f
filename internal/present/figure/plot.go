// Package figure draws line, band, scatter, bar and heat plots as SVG, in one
// style that suits colour-blind readers and grey printing.
//
// The SVG names no outside resource, so it can stand alone or inside a page.
// All text is escaped. A value that is not finite, or not positive on a
// logarithmic axis, leaves a gap.
package figure

import (
	"math"
	"slices"
)

// Plot is one pair of axes and what is drawn on them.
type Plot struct {
	Title  string
	X, Y   Axis
	Series []Series
	Rules  []Rule
	Heat   *Heat // drawn under the series

	Width, Height int  // in pixels; 640 by 360 if zero
	HideLegend    bool // for plots that share one
	// MaxPoints bounds the points drawn of each series; 2000 if zero. A longer
	// series is thinned in a way that keeps its peaks and troughs.
	MaxPoints int
}

// Axis is one direction of a plot.
type Axis struct {
	Label string // with its unit
	Log   bool
	// Min and Max fix the range. If they are equal it fits the data.
	Min, Max float64
	Zero     bool   // a fitted range includes zero
	Whole    bool   // ticks fall on whole numbers only
	Ticks    []Tick // in place of round numbers
}

// Tick is a labelled place on an axis.
type Tick struct {
	At    float64
	Label string
}

// Kind is the way to draw a series.
type Kind int

// The kinds of series.
const (
	Line Kind = iota
	Points
	LinePoints
	Bars // from zero, centred on X and as wide as the first step in X
)

// Series is a set of points that share a style.
type Series struct {
	Name string // in the legend, unless empty
	// Style chooses the colour and dashes, and is Name if empty. The names of
	// the runs, and "observed", look the same in every figure.
	Style string
	Faint bool // thin and pale, for context
	Kind  Kind
	X, Y  []float64
	// Low and High give a band round a line, or whiskers on Points.
	Low, High []float64
}

// Rule is a labelled line across the plot at a value of y, or of x if Vertical.
type Rule struct {
	Name     string
	At       float64
	Vertical bool
}

// Histogram counts the finite values in bins of a round width.
func Histogram(name string, values []float64) Series {
	s := Series{Name: name, Kind: Bars}
	values = slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return !finite(x) })
	if len(values) == 0 {
		return s
	}
	low, high := widen(slices.Min(values), slices.Max(values))
	width := roundStep((high - low) / min(2*math.Sqrt(float64(len(values))), 50))
	first := math.Floor(low / width)
	for i := range int(math.Floor(high/width)-first) + 1 {
		s.X = append(s.X, (first+float64(i)+0.5)*width)
	}
	s.Y = make([]float64, len(s.X))
	for _, x := range values {
		s.Y[int(math.Floor(x/width)-first)]++
	}
	return s
}

func finite(x float64) bool { return math.Abs(x) < 1e300 }

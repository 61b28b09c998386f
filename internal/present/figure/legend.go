package figure

import "slices"

const (
	legendRow = 18
	keyWidth  = 26
)

// legendEntry is a series' key and name, at its place in the legend.
type legendEntry struct {
	series Series
	style  style
	x, y   float64
}

// layOutLegend sets each named series once, in rows of at most width.
func layOutLegend(series []Series, width float64) (entries []legendEntry, height float64) {
	var x, y float64
	for i, st := range stylesOf(series) {
		s := series[i]
		if s.Name == "" || slices.ContainsFunc(entries, func(e legendEntry) bool { return e.series.Name == s.Name }) {
			continue
		}
		size := keyWidth + 5 + textWidth(s.Name)
		if x > 0 && x+size > width {
			x, y = 0, y+legendRow
		}
		entries = append(entries, legendEntry{s, st, x, y})
		x, height = x+size+12, y+legendRow
	}
	return entries, height
}

// legend draws the entries from (left, top). Each key is a tiny series.
func (c *canvas) legend(entries []legendEntry, left, top float64) {
	for _, e := range entries {
		x, y := left+e.x, top+e.y
		p := painter{c, &scale{low: 0, high: 1, from: x, to: x + keyWidth}, &scale{low: 0, high: 1, from: y + 14, to: y + 2}, 9}
		line := Series{Faint: e.series.Faint, X: []float64{0, 1}, Y: []float64{0.5, 0.5}}
		dot := Series{Faint: e.series.Faint, X: []float64{0.5}, Y: []float64{0.5}}
		p.start()
		kind := e.series.Kind
		if kind == Bars {
			p.bars(Series{X: dot.X, Y: []float64{1}}, e.style)
		}
		if kind == Line || kind == LinePoints {
			if e.series.Low != nil {
				p.band(Series{X: line.X, Low: []float64{0, 0}, High: []float64{1, 1}}, e.style, 2)
			}
			p.line(line, e.style)
		}
		if kind == Points || kind == LinePoints {
			p.points(dot, e.style)
		}
		c.WriteString("</g>")
		c.text(x+keyWidth+5, y+12, "", e.series.Name)
	}
}

// Key draws the mark that stands for s in a legend, for plots that share one.
func Key(s Series) []byte {
	var c canvas
	c.open(keyWidth, legendRow-2, "")
	st := stylesOf([]Series{s})[0]
	s.Name = ""
	c.legend([]legendEntry{{series: s, style: st}}, 0, 0)
	c.WriteString("</svg>")
	return c.Bytes()
}

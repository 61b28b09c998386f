package figure

import (
	"cmp"
	"math"
	"strings"
)

// SVG draws the plot.
func (p Plot) SVG() []byte {
	var c canvas
	p.draw(&c)
	return c.Bytes()
}

// Stack draws the plots in one picture, each under the last.
func Stack(plots ...Plot) []byte {
	var width, height float64
	var titles []string
	for _, p := range plots {
		w, h := p.size()
		width, height = max(width, w), height+h
		titles = append(titles, p.description())
	}
	var c canvas
	c.open(width, height, strings.Join(titles, "; "))
	top := 0.0
	for _, p := range plots {
		c.printf(`<g transform="translate(0 %s)">`, top)
		p.draw(&c)
		c.WriteString("</g>")
		_, h := p.size()
		top += h
	}
	c.WriteString("</svg>")
	return c.Bytes()
}

// ShareAxes fixes the axes of the plots to ranges that suit them all.
func ShareAxes(plots []Plot) {
	var all Plot
	for _, p := range plots {
		all = Plot{X: p.X, Y: p.Y, Series: append(all.Series, p.Series...), Rules: append(all.Rules, p.Rules...)}
	}
	x, y := all.scales()
	for i := range plots {
		plots[i].X, plots[i].Y = x.fixed(), y.fixed()
	}
}

func (p Plot) size() (width, height float64) {
	return float64(cmp.Or(p.Width, 640)), float64(cmp.Or(p.Height, 360))
}

func (p Plot) description() string { return cmp.Or(p.Title, p.Y.Label+" against "+p.X.Label) }

// scales fits both axes to what is drawn.
func (p Plot) scales() (x, y *scale) {
	x, y = newScale(p.X), newScale(p.Y)
	margin := 0.0
	for _, s := range p.Series {
		x.include(s.X...)
		y.include(s.Y...)
		y.include(s.Low...)
		y.include(s.High...)
		if s.Kind != Line {
			margin = 0.03
		}
		if s.Kind == Bars && len(s.X) > 0 {
			x.include(s.X[0]-s.barWidth()/2, s.X[len(s.X)-1]+s.barWidth()/2)
			y.axis.Zero = true
		}
	}
	for _, r := range p.Rules {
		if r.Vertical {
			x.include(r.At)
		} else {
			y.include(r.At)
		}
	}
	x.settle(margin)
	y.settle(0.06)
	return x, y
}

func (p Plot) draw(c *canvas) {
	width, height := p.size()
	c.open(width, height, p.description())
	x, y := p.scales()
	yTicks := y.ticks(max(int(height-70)/30, 6))
	x.from, x.to = 54, width-16
	for _, t := range yTicks {
		x.from = max(x.from, 24+textWidth(t.Label))
	}
	if p.Heat != nil {
		x.to -= colourBarRoom
	}
	y.from, y.to = height-40, p.drawHeading(c, x.from, width)
	c.grid(x, y, x.ticks(int(x.to-x.from)/55), yTicks)
	if p.Heat != nil {
		c.heat(p.Heat, x.from, y.to, x.to, y.from)
	}
	p.drawSeries(c, x, y)
	c.rules(p.Rules, x, y)
	c.WriteString("</svg>")
}

// drawHeading draws the title and the legend, and returns where they end.
func (p Plot) drawHeading(c *canvas, left, width float64) (bottom float64) {
	bottom = 4
	if p.Title != "" {
		c.text(left, 17, ` font-size="14" font-weight="600"`, p.Title)
		bottom += 20
	}
	if !p.HideLegend {
		entries, height := layOutLegend(p.Series, width-left)
		c.legend(entries, left, bottom)
		bottom += height
	}
	return bottom + 4
}

// drawSeries draws within an inner picture, which clips without needing an id.
func (p Plot) drawSeries(c *canvas, x, y *scale) {
	c.printf(`<svg x="%s" y="%s" width="%s" height="%s" viewBox="%[1]s %[2]s %[3]s %[4]s">`, x.from, y.to, x.to-x.from, y.from-y.to)
	paint := painter{c, x, y, max(cmp.Or(p.MaxPoints, 2000), 2)}
	paint.start()
	styles := stylesOf(p.Series)
	for i, s := range p.Series {
		paint.under(s, styles[i])
	}
	for i, s := range p.Series {
		paint.over(s, styles[i])
	}
	c.WriteString("</g></svg>")
}

// grid draws the axes, with their ticks and labels.
func (c *canvas) grid(x, y *scale, xTicks, yTicks []Tick) {
	c.WriteString(`<path stroke="` + gridInk + `" d="M0 0`)
	for _, t := range xTicks {
		c.printf("M%s %sV%s", x.place(t.At), y.from+4, y.to)
	}
	for _, t := range yTicks {
		c.printf("M%s %sH%s", x.from-4, y.place(t.At), x.to)
	}
	c.printf(`"/><path fill="none" stroke="`+frameInk+`" d="M%s %sV%sH%s"/>`, x.from, y.to, y.from, x.to)
	c.WriteString(`<g fill="` + softInk + `" text-anchor="middle">`)
	for _, t := range xTicks {
		c.text(min(x.place(t.At), x.to+16-textWidth(t.Label)/2), y.from+17, "", t.Label)
	}
	c.WriteString(`</g><g fill="` + softInk + `" text-anchor="end">`)
	for _, t := range yTicks {
		c.text(x.from-7, y.place(t.At)+4, "", t.Label)
	}
	c.WriteString("</g>")
	c.text((x.from+x.to)/2, y.from+34, ` text-anchor="middle"`, x.axis.Label)
	c.upright(14, (y.from+y.to)/2, y.axis.Label)
}

// rules draws the labelled lines. A label moves down where it would meet the one before.
func (c *canvas) rules(rules []Rule, x, y *scale) {
	const line = `<path stroke="` + ink + `" stroke-dasharray="4 3" d="`
	const halo, ending = ` stroke="#fff" stroke-width="3" paint-order="stroke"`, ` text-anchor="end"`
	upright, above := 0.0, math.Inf(-1)
	for _, r := range rules {
		switch {
		case r.Vertical && x.holds(r.At):
			at := x.place(r.At)
			c.printf(line+`M%s %sV%s"/>`, at, y.from, y.to)
			if upright++; at+4+textWidth(r.Name) < x.to+16 {
				c.text(at+4, y.to+15*upright-4, halo, r.Name)
			} else {
				c.text(at-4, y.to+15*upright-4, halo+ending, r.Name)
			}
		case !r.Vertical && y.holds(r.At):
			at := y.place(r.At)
			c.printf(line+`M%s %sH%s"/>`, x.from, at, x.to)
			if math.Abs(at-above) < legendRow {
				c.text(x.to-4, at+13, halo+ending, r.Name)
			} else if r.Name != "" {
				c.text(x.to-4, at-4, halo+ending, r.Name)
				above = at
			}
		}
	}
}

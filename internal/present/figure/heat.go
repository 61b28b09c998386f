package figure

import (
	"encoding/base64"
	"image"
	"image/color"
	"image/png"
	"math"
)

// Heat is a table of values shown as colours. It fills the plot, so the axes'
// Min and Max say what it spans.
type Heat struct {
	Rows      [][]float64 // from the bottom up, each from the left
	Label     string      // of the colour bar, with its unit
	Low, High float64     // the values at the ends of Ramp
	Ramp      Ramp
}

const (
	colourBarRoom = 66
	maxHeatPixels = 1000 // each way; a larger table is sampled
	heatColours   = 64
)

// heat draws h in the box from (left, top) to (right, bottom), and its colour bar beside that.
func (c *canvas) heat(h *Heat, left, top, right, bottom float64) {
	c.image(h, h.Rows, left, top, right-left, bottom-top)
	bar := make([][]float64, heatColours)
	for i := range bar {
		bar[i] = []float64{h.Low + (h.High-h.Low)*(float64(i)+0.5)/heatColours}
	}
	c.image(h, bar, right+8, top, 10, bottom-top)
	s := newScale(Axis{Min: h.Low, Max: h.High})
	s.settle(0)
	s.from, s.to = bottom, top
	for _, t := range s.ticks(5) {
		c.text(right+22, s.place(t.At)+4, ` fill="`+softInk+`"`, t.Label)
	}
	c.upright(right+colourBarRoom+6, (top+bottom)/2, h.Label)
}

func (c *canvas) image(h *Heat, rows [][]float64, x, y, width, height float64) {
	columns := 0
	for _, row := range rows {
		columns = max(columns, len(row))
	}
	if columns == 0 {
		return
	}
	palette := color.Palette{color.Gray{0xbb}} // for gaps
	for i := range heatColours {
		palette = append(palette, h.Ramp.at((float64(i)+0.5)/heatColours))
	}
	nx, ny := min(columns, maxHeatPixels), min(len(rows), maxHeatPixels)
	picture := image.NewPaletted(image.Rect(0, 0, nx, ny), palette)
	for j := range ny {
		row := rows[j*len(rows)/ny]
		for i := 0; i < nx && i*columns/nx < len(row); i++ {
			if fraction := (row[i*columns/nx] - h.Low) / (h.High - h.Low); !math.IsNaN(fraction) {
				picture.SetColorIndex(i, ny-1-j, 1+uint8(min(max(fraction*heatColours, 0), heatColours-1)))
			}
		}
	}
	c.printf(`<image x="%s" y="%s" width="%s" height="%s" preserveAspectRatio="none" style="image-rendering:pixelated" href="data:image/png;base64,`, x, y, width, height)
	text := base64.NewEncoder(base64.StdEncoding, c)
	_ = (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(text, picture) // a buffer cannot fail
	_ = text.Close()
	c.WriteString(`"/>`)
}

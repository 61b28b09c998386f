package figure

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"math"
	"strconv"
	"unicode/utf8"
)

// canvas collects SVG.
type canvas struct {
	bytes.Buffer
	penX, penY int // in units of 1/grain pixel
}

// grain is how many path units make a pixel. Paths are relative moves in whole
// units, which takes about five bytes a point.
const grain = 4

func (c *canvas) printf(format string, numbers ...float64) {
	args := make([]any, len(numbers))
	for i, x := range numbers {
		args[i] = strconv.FormatFloat(math.Round(10*x)/10, 'f', -1, 64)
	}
	fmt.Fprintf(c, format, args...)
}

// escaped writes the user's text so that it stays text, in XML and in HTML.
func (c *canvas) escaped(s string) {
	_ = xml.EscapeText(c, []byte(s)) // a buffer cannot fail
}

func (c *canvas) open(width, height float64, label string) {
	c.printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%s" height="%s" viewBox="0 0 %[1]s %[2]s" role="img" aria-label="`, width, height)
	c.escaped(label)
	c.WriteString(`" ` + font + `><rect width="100%" height="100%" fill="#fff"/>`)
}

func (c *canvas) text(x, y float64, attrs, s string) {
	if s == "" {
		return
	}
	c.printf(`<text x="%s" y="%s"`, x, y)
	c.WriteString(attrs + ">")
	c.escaped(s)
	c.WriteString("</text>")
}

// upright writes text that reads upwards, centred on (x, y).
func (c *canvas) upright(x, y float64, s string) {
	c.text(-y, x, ` transform="rotate(-90)" text-anchor="middle"`, s)
}

// textWidth is a generous guess at the width of s.
func textWidth(s string) float64 { return fontSize * (0.3 + 0.6*float64(utf8.RuneCountInString(s))) }

// startPath opens a path, to be closed by endPath.
func (c *canvas) startPath() {
	c.WriteString(`<path d="M0 0`)
	c.penX, c.penY = 0, 0
}

func (c *canvas) endPath(attrs string) { c.WriteString(`" ` + attrs + "/>") }

// pen goes to a pixel. The verb is 'm' to move or 'l' to draw.
func (c *canvas) pen(verb byte, x, y float64) {
	px, py := int(math.Round(grain*x)), int(math.Round(grain*y))
	b := append(c.AvailableBuffer(), verb)
	b = strconv.AppendInt(b, int64(px-c.penX), 10)
	if py >= c.penY {
		b = append(b, ' ')
	}
	c.Write(strconv.AppendInt(b, int64(py-c.penY), 10))
	c.penX, c.penY = px, py
}

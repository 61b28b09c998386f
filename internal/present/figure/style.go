package figure

import (
	"image/color"
	"slices"
)

const (
	ink      = "#1c2530"
	softInk  = "#55616e"
	gridInk  = "#e4e8ec"
	frameInk = "#9aa5b1"
	fontSize = 12
	font     = `font-family="system-ui,'Segoe UI',Helvetica,Arial,sans-serif" font-size="12" fill="` + ink + `"`
)

// style is a colour from Okabe and Ito's palette, with dashes that tell it from
// the others in grey and let a line show through one that covers it.
type style struct {
	colour, dashes string
}

var runStyles = map[string]style{
	"truth":    {"#111111", ""},
	"observed": {"#707a85", ""},
	"free":     {"#e69f00", ""},
	"4dvar":    {"#0072b2", ""},
	"dc":       {"#009e73", "26 16"},
	"dc-wme":   {"#b8508c", "7 13"},
}

var otherStyles = []style{
	{"#0072b2", ""}, {"#d55e00", "26 16"}, {"#009e73", "7 13"},
	{"#b8508c", "30 12 6 12"}, {"#e69f00", ""}, {"#56b4e9", "26 16"},
}

// stylesOf gives each series its style. Other names than the runs' take the
// other styles in turn.
func stylesOf(series []Series) []style {
	styles := make([]style, len(series))
	var others []string
	for i, s := range series {
		key := s.Style
		if key == "" {
			key = s.Name
		}
		known, ok := runStyles[key]
		if !ok {
			if !slices.Contains(others, key) {
				others = append(others, key)
			}
			known = otherStyles[slices.Index(others, key)%len(otherStyles)]
		}
		styles[i] = known
	}
	return styles
}

// Colour is the colour of the run of that name, as CSS writes it.
func Colour(run string) string { return stylesOf([]Series{{Name: run}})[0].colour }

// Ramp is a colour scale: evenly spaced colours, each 0xRRGGBB, from low to high.
type Ramp []uint32

// The colour scales. Each changes steadily in lightness, from one end or from
// its middle, and none sets red against green.
var (
	Sequential = Ramp{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725} // viridis
	Diverging  = Ramp{0x14467f, 0x2f79b5, 0x74b0d4, 0xc3ddec, 0xf7f7f5, 0xf9d3b4, 0xee9a5d, 0xc95a1e, 0x82300a}
	Water      = Ramp{0xe6f4f6, 0xb1dde5, 0x74bcd6, 0x4292c2, 0x2a66a3, 0x1d3f75}
	Magnitude  = Ramp{0xfdfbef, 0xfbe3a3, 0xf5ad5c, 0xdf6b3f, 0xa73455, 0x511a54}
)

// at returns the colour at a fraction of the way along r.
func (r Ramp) at(fraction float64) color.RGBA {
	x := min(max(fraction, 0), 1) * float64(len(r)-1)
	i := min(int(x), len(r)-2)
	mix := func(shift int) uint8 {
		a, b := float64(r[i]>>shift&255), float64(r[i+1]>>shift&255)
		return uint8(a + (b-a)*(x-float64(i)) + 0.5)
	}
	return color.RGBA{mix(16), mix(8), mix(0), 255}
}

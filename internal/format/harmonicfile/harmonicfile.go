// Package harmonicfile reads tidal harmonic constants: tables, and the JSON of
// NOAA CO-OPS and of TICON. Amplitudes come out in metres, and phases are
// Greenwich lags in degrees.
package harmonicfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/format/xlsx"
)

// Options supplies what a file may leave unsaid.
type Options struct {
	Units   string // of amplitudes that have none; "" means metres
	Section string // the table of the case that has the key units
}

// Site is the constants of one place.
type Site struct {
	Station, ID string // either may be ""
	File        string
	Line        int // of its first constant
	// Position is nil where the file gives none. It is in degrees east and north
	// if Geographic, and else x and y.
	Position   *[2]float64
	Geographic bool
	Constants  []Constant
}

// Constant is one constituent at one site.
type Constant struct {
	Name      string  // in upper case
	Amplitude float64 // m
	Phase     float64 // degrees, from 0 to 360
	Speed     float64 // degrees an hour, or 0 where the file gives none
	Line      int
}

// MaxSize is the most bytes that a file of constants may have.
const MaxSize = 256 << 20

// highest is more than the amplitude of any constituent on any coast, in metres.
const highest = 9

// Read returns the sites of a file in its order, and warnings. Every site has
// at least one constant.
func Read(path string, o Options) ([]Site, []*input.Error, error) {
	text, warnings, err := xlsx.ReadText(path, MaxSize)
	if err != nil {
		return nil, nil, err
	}
	r := &reader{Options: o, file: path, warnings: warnings, index: map[siteKey]int{}}
	read := r.table
	if start := strings.TrimSpace(text); strings.HasPrefix(start, "{") || strings.HasPrefix(start, "[") {
		read = r.json
	}
	if err := read(strings.ReplaceAll(text, "\u00a0", " ")); err != nil {
		return nil, nil, err
	}
	if len(r.sites) == 0 {
		return nil, nil, r.errorf(0, "save or download it again; a subordinate station has none of its own", "the file has no harmonic constants")
	}
	if r.blank > 0 {
		r.warnings = append(r.warnings, r.errorf(r.firstBlank, "fill them in, or remove them", "constants with no amplitude or no phase are left out: %d in all", r.blank))
	}
	return r.sites, r.warnings, nil
}

// reader gathers the constants of one file into sites.
type reader struct {
	Options
	file              string
	sites             []Site
	index             map[siteKey]int
	warnings          []*input.Error
	blank, firstBlank int // constants with a value missing, and the line of the first
}

// siteKey tells sites apart: by name, or by position where they have none.
type siteKey struct {
	station, id string
	position    [2]float64
}

func (r *reader) errorf(line int, fix, format string, args ...any) *input.Error {
	return &input.Error{File: r.file, Line: line, Problem: fmt.Sprintf(format, args...), Fix: fix}
}

func (r *reader) skip(line int) {
	r.blank, r.firstBlank = r.blank+1, cmp.Or(r.firstBlank, line)
}

// metres returns the size of the amplitudes' unit.
func (r *reader) metres(stated input.Statement) (float64, error) {
	_, size, warnings, err := input.Clock{Section: r.Section}.Settle(r.file, stated, input.Measure{Dimension: input.Length, What: "the amplitude", Given: r.Units, Default: true})
	r.warnings = append(r.warnings, warnings...)
	return size, err
}

// add checks a constant, and gives it to the site that at describes.
func (r *reader) add(at Site, c Constant) error {
	c.Name = strings.ToUpper(input.Name(c.Name))
	switch {
	case c.Name == "":
		return r.errorf(c.Line, "give its name, such as M2", "a constituent has no name")
	case c.Amplitude < 0:
		return r.errorf(c.Line, "leave a missing value empty", "the amplitude of %s is negative", input.Quote(c.Name))
	case c.Amplitude > highest:
		return r.errorf(c.Line, `put the unit in the heading, as in "amplitude (cm)", and check the order of the columns`,
			"the amplitude of %s is %.4g m, which is more than any tide's", input.Quote(c.Name), c.Amplitude)
	case math.Abs(c.Phase) > 720:
		return r.errorf(c.Line, "give it in degrees, and leave a missing value empty", "the phase of %s is %.6g", input.Quote(c.Name), c.Phase)
	case at.Geographic && (math.Abs(at.Position[0]) > 360 || math.Abs(at.Position[1]) > 90):
		return r.errorf(c.Line, "give degrees east and north", "longitude %g and latitude %g are not on the globe", at.Position[0], at.Position[1])
	}
	if c.Phase = math.Mod(c.Phase, 360); c.Phase < 0 {
		c.Phase += 360
	}
	site := r.site(at, c.Line)
	if at.Position != nil && *at.Position != *site.Position {
		return r.errorf(c.Line, "give each place a name of its own", "the station %s has another position on line %d", input.Quote(site.Station), site.Line)
	}
	i := slices.IndexFunc(site.Constants, func(old Constant) bool { return old.Name == c.Name })
	switch {
	case i < 0 && len(site.Constants) == maxConstituents:
		return r.errorf(c.Line, "check the heading of the column that names the constituents", "one place has more than %d constituents", maxConstituents)
	case i < 0:
		site.Constants = append(site.Constants, c)
	case site.Constants[i].Amplitude != c.Amplitude || site.Constants[i].Phase != c.Phase:
		return r.errorf(c.Line, `remove one of the two; a table of several places needs a column "station", or "lon" and "lat"`,
			"%s is repeated from line %d, with other values", input.Quote(c.Name), site.Constants[i].Line)
	}
	return nil
}

// maxConstituents is more than any analysis resolves.
const maxConstituents = 1000

func (r *reader) site(at Site, line int) *Site {
	key := siteKey{station: strings.ToLower(at.Station), id: at.ID}
	if at.Station == "" && at.ID == "" && at.Position != nil {
		key.position = *at.Position
	}
	i, known := r.index[key]
	if !known {
		at.File, at.Line, i = r.file, line, len(r.sites)
		r.sites, r.index[key] = append(r.sites, at), i
	}
	site := &r.sites[i]
	if site.Position == nil {
		site.Position, site.Geographic = at.Position, at.Geographic
	}
	return site
}

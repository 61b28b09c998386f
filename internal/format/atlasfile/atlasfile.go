// Package atlasfile takes tidal constants of the sea level from a NetCDF atlas
// in the layout of TPXO or of FES. It reads only the parts round the places asked for.
package atlasfile

import (
	"math"
	"math/cmplx"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"swe-da/internal/format/input"
	"swe-da/internal/format/netcdf"
)

// Options says what to take from an atlas.
type Options struct {
	input.Clock              // for its Section
	Units       string       // of amplitudes that have none
	Places      [][2]float64 // degrees east and north
	// IsName tells a constituent's name from the other words in the name of a file.
	IsName func(word string) bool
	// Wanted reports whether to read a constituent.
	Wanted func(name string) bool
}

// Wave is one constituent at the places.
type Wave struct {
	Name string
	// Values holds the amplitude in metres times exp(i·Greenwich lag). It is NaN
	// at a place that is off the grid, or far inland.
	Values []complex128
	// Borrowed is how far each value was taken from, in metres, where the atlas has land all round the place.
	Borrowed []float64
}

// pairs lists the names of the two variables that hold the constants.
var pairs = []struct {
	first, second string
	parts         bool // they are a real and an imaginary part, and not an amplitude and a phase
}{
	{"hRe", "hIm", true},
	{"amplitude", "phase", false},
	{"ha", "hp", false},
	{"Ha", "Hg", false},
	{"AMPL", "PHAS", false},
}

type atlas struct {
	*netcdf.File
	Options
	path            string
	first, second   *netcdf.Var
	parts           bool
	metres, radians float64 // the sizes of the units
	lon, lat        axis
}

// Read returns the waves of one file, and warnings. A NetCDF file with no
// constants of the level, such as TPXO's grid or currents, has none.
func Read(path string, o Options) (waves []Wave, warnings []*input.Error, err error) {
	file, err := netcdf.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	a := &atlas{File: file, Options: o, path: path}
	for _, p := range pairs {
		if a.first == nil && a.Var(p.first) != nil && a.Var(p.second) != nil {
			a.first, a.second, a.parts = a.Var(p.first), a.Var(p.second), p.parts
		}
	}
	if a.first == nil {
		return nil, nil, nil
	}
	if warnings, err = a.readUnits(); err != nil {
		return nil, nil, err
	}
	if a.isOfLoad() {
		warnings = append(warnings, a.Errorf("a boundary needs the ocean tide", "by its name, its folder or its description this is an atlas of the load tide, which is the movement of the bed"))
	}
	if err := a.readAxes(); err != nil {
		return nil, nil, err
	}
	names, across, err := a.names()
	if err != nil {
		return nil, nil, err
	}
	for k, name := range names {
		if name = strings.ToUpper(strings.TrimSpace(name)); !o.Wanted(name) {
			continue
		}
		wave, err := a.newLayer(across, k).sample(name)
		if err != nil {
			return nil, nil, err
		}
		waves = append(waves, wave)
	}
	return waves, warnings, nil
}

func (a *atlas) readUnits() (warnings []*input.Error, err error) {
	text := a.first.Attrs.Text("units")
	stated := input.StateUnit(text, 0, input.Length)
	stated.Text = a.first.Name + ":units = " + text
	if stated.IsOther() {
		return nil, a.Errorf("give the atlas of the level, and not of the currents", "the file says %s, which is no length", input.Quote(stated.Text))
	}
	if _, a.metres, warnings, err = a.Settle(a.path, stated, input.Measure{Dimension: input.Length, What: "the amplitude", Given: a.Units, Named: true}); err != nil || a.parts {
		return warnings, err
	}
	text = a.second.Attrs.Text("units")
	stated, a.radians = input.StateUnit(strings.ReplaceAll(text, "Greenwich", ""), 0, input.Angle), math.Pi/180
	if degrees, err := input.Unit(stated.Unit, input.Angle); err == nil {
		a.radians *= degrees
	} else if stated.Unknown != "" {
		return nil, a.Errorf("give Greenwich lags in degrees", "the units of %s are %s", input.Quote(a.second.Name), input.Quote(text))
	}
	return warnings, nil
}

// names returns the constituents, and the dimension along which they lie, or -1 if there is one.
func (a *atlas) names() (names []string, across int, err error) {
	across, count := -1, 1
	for i, d := range a.first.Dims {
		if i != a.lon.dim && i != a.lat.dim && d.Len != 1 {
			if across >= 0 {
				return nil, -1, a.Errorf("keep one grid for each constituent", "%s has too many dimensions", input.Quote(a.first.Name))
			}
			across, count = i, d.Len
		}
	}
	lists := []string{"con", "spectrum", "constituent"}
	if across >= 0 {
		lists = append(lists, a.first.Dims[across].Name)
	}
	for _, name := range lists {
		if v := a.Var(name); v != nil && names == nil && (v.Type == netcdf.Char || v.Type == netcdf.String) {
			if names, err = a.ReadStrings(v); err != nil {
				return nil, -1, err
			}
		}
	}
	if names == nil && count == 1 {
		names = slices.DeleteFunc(words(filepath.Base(a.path)), func(word string) bool { return !a.IsName(word) })
		if name := a.Attrs.Text("Constituent") + a.Attrs.Text("constituent"); name != "" {
			names = []string{name}
		}
	}
	if len(names) != count {
		return nil, -1, a.Errorf("name a file of one constituent after it, as in m2.nc, or list the names in a variable called con",
			"the file does not say which constituents it holds: %s has %d, and %d known names were found", input.Quote(a.first.Name), count, len(names))
	}
	return names, across, nil
}

func words(text string) []string {
	return strings.FieldsFunc(strings.ToUpper(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// isOfLoad reports whether the file seems to hold the load tide, which atlases publish in the ocean tide's layout.
func (a *atlas) isOfLoad() bool {
	folder, name := filepath.Split(a.path)
	return slices.ContainsFunc(words(filepath.Base(folder)+" "+name+" "+a.first.Attrs.Text("long_name")), func(word string) bool {
		return slices.Contains([]string{"LOAD", "LOADING", "RADIAL"}, word)
	})
}

// constant joins the two values of a grid point. TPXO has zero on land, and its lag is atan2(−Im, Re).
func (a *atlas) constant(first, second float64) complex128 {
	const highest = 30 // m; a marker that the file does not declare is more
	z := complex(first*a.metres, -second*a.metres)
	if !a.parts {
		z = cmplx.Rect(first*a.metres, second*a.radians)
	}
	if first == 0 && second == 0 || !a.parts && first < 0 || !(cmplx.Abs(z) < highest) {
		return cmplx.NaN()
	}
	return z
}

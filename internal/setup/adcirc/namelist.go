package adcirc

import (
	"regexp"
	"slices"
	"strings"

	"swe-da/internal/format/input"
)

// namelist is a Fortran namelist of a fort.15. The keys of its values are in lower case.
type namelist struct {
	label
	values map[string]label
}

var (
	namelistStart = regexp.MustCompile(`^\s*&(\w+)`)
	// namelistToken is a key with its value, the end of the list, or a comment.
	namelistToken = regexp.MustCompile(`(\w+)\s*=\s*(?:'([^']*)'|"([^"]*)"|([^\s,/!]*))|(/|&[eE][nN][dD])|(!.*)`)
)

// readNamelists reads those in the rest of the file, and leaves the scanner where it is.
func (f *fort15) readNamelists() {
	var open *namelist
	for ahead := f.Peek(); len(ahead.Fields) > 0 || ahead.Rest() != ""; ahead.NextLine() {
		text := ahead.Text
		if m := namelistStart.FindStringSubmatch(text); m != nil && !strings.EqualFold(m[1], "end") {
			open, text = &namelist{label{ahead.Line, m[1]}, map[string]label{}}, text[len(m[0]):]
			f.namelists = append(f.namelists, *open)
		}
		for _, m := range namelistToken.FindAllStringSubmatch(text, -1) {
			if m[5] != "" {
				open = nil
			}
			if open != nil && m[1] != "" {
				open.values[strings.ToLower(m[1])] = label{ahead.Line, strings.TrimSpace(m[2] + m[3] + m[4])}
			}
		}
	}
}

// option returns what the first namelist of that name gives for a key. Its text is empty if it gives nothing.
func (f *fort15) option(list, key string) label {
	for _, n := range f.namelists {
		if strings.EqualFold(n.text, list) {
			return n.values[strings.ToLower(key)]
		}
	}
	return label{}
}

// on reports whether an option is Fortran's true.
func (l label) on() bool {
	return strings.HasPrefix(strings.ToLower(strings.TrimLeft(l.text, ".")), "t")
}

// set reports whether an option is given, and is neither false, nor zero, nor a word for nothing.
func (l label) set() bool {
	if v, ok := input.Number(l.text); ok {
		return v != 0
	}
	switch strings.ToLower(strings.Trim(l.text, ".")) {
	case "", "f", "false", "none", "null":
		return false
	}
	return true
}

// number returns a numeric option from low to high, or its usual value if it is not given.
func (f *fort15) number(list, key string, usual, low, high float64) (float64, error) {
	given := f.option(list, key)
	if given.text == "" {
		return usual, nil
	}
	v, ok := input.Number(given.text)
	if !ok || v < low || v > high {
		return 0, &input.Error{File: f.File, Line: given.line, Problem: key + " is " + input.Quote(given.text), Fix: "give a number from " + number(low) + " to " + number(high)}
	}
	return v, nil
}

// unfollowed lists the options that change the answer if they are set, and that a case cannot follow.
var unfollowed = []struct{ list, key, meaning string }{
	{"timeBathyControl", "NDDT", "a bed that changes in time"},
	{"TVWControl", "use_TVW", "weirs that change in time"},
	{"subdomainModeling", "subdomainOn", "boundary values from a larger run"},
	{"dynamicWaterLevelCorrectionControl", "dynamicWaterLevelCorrectionFileName", "a correction to the level"},
	{"AliDispersionControl", "CAliDisp", "a correction to the speed of long waves"},
	{"densityControl", "densityRunType", "currents driven by density"},
	{"subgridControl", "level0", "corrections for the bed within each cell"},
	{"VEW1DChannelControl", "activateVEW1DChannelWetPerimeter", "friction on the banks of channels"},
	{"wetDryControl", "windLim", "no wind on water that is less than about 2.5 H0 deep"},
}

// These namelists are read where their subject is, or change nothing but ADCIRC's scheme and output.
var (
	followedLists = []string{"metControl", "Smag_Control", "nws08Control", "TidalPotentialControl", "owiWindNetcdf"}
	tuningLists   = []string{"SWANOutputControl", "inundationOutputControl", "WarnElevControl", "waveCoupling", "WindGrib2NetCdf", "InterpInset"}
)

func (im *importer) omitNamelists() {
	for _, n := range im.run.namelists {
		known, listed := containsFold(tuningLists, n.text), containsFold(followedLists, n.text)
		for _, u := range unfollowed {
			if !strings.EqualFold(u.list, n.text) {
				continue
			}
			if known = true; n.values[strings.ToLower(u.key)].set() {
				listed = true
				im.lose(n.values[strings.ToLower(u.key)].line, "the model has none", "%s in &%s (%s)", u.key, n.text, u.meaning)
			}
		}
		switch {
		case listed:
		case known:
			im.omit(n.line, "", "the namelist &%s", n.text)
		default:
			im.lose(n.line, "we do not know what it does", "the namelist &%s", n.text)
		}
	}
}

func containsFold(names []string, name string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
}

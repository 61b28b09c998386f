package adcirc

import (
	"slices"
	"strings"
	"unicode"

	"swe-da/internal/format/scan"
)

// Limits on the lists of a fort.15.
const (
	maxConstituents = 500
	maxStations     = 1_000_000
	maxAttributes   = 200
)

// setting is a line of numbers in a fort.15.
type setting struct {
	line   int
	values []float64
}

// at returns value i, or 0 if the line has none.
func (s setting) at(i int) float64 {
	if i < len(s.values) {
		return s.values[i]
	}
	return 0
}

func (s setting) value() float64 { return s.at(0) }
func (s setting) code() int      { return int(s.at(0)) }

// label is a line of text in a fort.15.
type label struct {
	line int
	text string
}

// harmonic is a constituent of a periodic boundary condition.
type harmonic struct {
	label
	frequency, factor, argument float64   // rad/s, 1, degrees
	amplitude, phase            []float64 // at each listed node, boundary after boundary
	lines                       []int     // of those values
	declared                    int       // the line of its frequency
}

// site is a recording station.
type site struct {
	label // its comment
	file  string
	x, y  float64
}

// fort15 is a run's parameter file, as far as it concerns a depth-averaged model.
type fort15 struct {
	*scan.Scanner
	title string
	// settings holds each line of numbers, by ADCIRC's name for the first. An absent one reads as zeros.
	settings               map[string]setting
	met                    []string // the landmarks that were where they should be
	attributes             []label
	namelists              []namelist
	potential              []equilibrium
	tides, flows, analysed []harmonic
	stations, velocities   []site
}

// forced counts the nodes of a mesh for which a fort.15 lists boundary values.
type forced struct{ open, flux int }

// read reads the line of numbers that starts with name, and must have as many as there are names.
func (f *fort15) read(names ...string) setting {
	name := names[0]
	if !f.Need(name) {
		return setting{}
	}
	f.checkLabel(name)
	s := setting{line: f.Line}
	for i := range max(len(names), f.Numbers()) {
		s.values = append(s.values, f.Float(i, names[min(i, len(names)-1)]))
	}
	f.settings[name] = s
	return s
}

// landmarks are the settings that comments name plainly. Meeting one out of
// turn shows that a line is missing or extra, before a wrong value is believed.
var landmarks = []string{"IHOT", "ICS", "NOLIBF", "NOLIFA", "NWP", "NCOR", "NTIP", "NWS", "NRAMP", "STATIM", "RNDAY", "NTIF", "NBFR", "ANGINN", "NFFR", "NOUTE", "NOUTV"}

func (f *fort15) checkLabel(name string) {
	switch words := commentWords(f.Text); {
	case len(words) == 0 || !slices.Contains(landmarks, name):
	case slices.Contains(words, name):
		f.met = append(f.met, name)
	case slices.Contains(f.met, words[0]): // the line was copied from that one, with its comment
	case slices.Contains(landmarks, words[0]):
		f.Fail("a line above is missing or extra: check those that NWP, NWS, NTIF and NBFR call for, and the boundaries of fort.14",
			"%s should be on this line, but its comment says %s", name, words[0])
	}
}

func commentWords(line string) []string {
	_, comment, _ := strings.Cut(line, "!")
	return strings.FieldsFunc(comment, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// whole reads a line that starts with a whole number from low to high.
func (f *fort15) whole(name string, low, high int) int {
	f.read(name)
	n := f.Int(0, name)
	if f.OK() && (n < low || n > high) {
		f.Fail("correct it, or check that no line above is missing", "%s is %d, and must be from %d to %d", name, n, low, high)
		return 0
	}
	return n
}

func (f *fort15) positive(name string) {
	if v := f.read(name).value(); !(v > 0) {
		f.Fail("correct it, or check that no line above is missing", "%s is %g, and must be positive", name, v)
	}
}

// name reads a line that starts with a word.
func (f *fort15) name(what string) label {
	if !f.Need(what) {
		return label{}
	}
	if f.Numbers() > 1 {
		f.Fail("check the counts above it", "%s should be on this line, but it is %s", what, f.Quoted())
	}
	return label{f.Line, strings.Trim(f.Fields[0], "'")}
}

// readSwitches reads as far as the periodic boundary conditions, which need the mesh.
func (f *fort15) readSwitches() {
	f.NextLine()
	title, _, _ := strings.Cut(f.Text, "!")
	f.title = strings.TrimSpace(title)
	f.NextLine()
	for _, name := range []string{"NFOVER", "NABOUT", "NSCREEN", "IHOT"} {
		f.read(name)
	}
	f.whole("ICS", -24, 24)
	if im := f.whole("IM", 0, 9_999_999); slices.Contains([]int{20, 21, 30, 31}, im) || im >= 700000 {
		f.read("IDEN")
	}
	law := f.whole("NOLIBF", linearLaw, mixedLayerLaw)
	f.whole("NOLIFA", 0, 3)
	f.read("NOLICA")
	f.read("NOLICAT")
	for range f.whole("NWP", 0, maxAttributes) {
		f.attributes = append(f.attributes, f.name("the name of a nodal attribute"))
		if f.Numbers() > 0 {
			f.Fail("correct NWP, or add the names", "NWP counts more nodal attributes than are listed")
		}
	}
	f.whole("NCOR", 0, 1)
	f.read("NTIP")
	f.read("NWS")
	f.whole("NRAMP", 0, 8)
	f.positive("G")
	if tau0 := f.read("TAU0").value(); tau0 <= -5 && tau0 > -6 {
		f.read("Tau0FullDomainMin")
	}
	f.readTimes()
	f.read("A00", "B00", "C00")
	f.read("H0")
	f.read("SLAM0", "SFEA0")
	if law == hybridLaw {
		f.read("FFACTOR", "HBREAK", "FTHETA", "FGAMMA")
	} else {
		f.read("FFACTOR")
	}
	f.read("ESLM")
	f.read("CORI")
	for range f.whole("NTIF", 0, maxConstituents) {
		name := f.name("the name of a constituent of the tidal potential")
		s := f.read("TPK", "AMIGT", "ETRF", "FFT", "FACET")
		f.potential = append(f.potential, equilibrium{harmonic{label: name, frequency: s.at(1), factor: s.at(3), argument: s.at(4)}, s.at(0), s.at(2)})
	}
}

// wind returns the kind of wind input: NWS without its sign, or its digits for waves and ice.
func (f *fort15) wind() int {
	nws := f.settings["NWS"].code()
	return max(nws, -nws) % 100
}

func (f *fort15) readTimes() {
	f.positive("DTDP")
	f.read("STATIM")
	f.read("REFTIM")
	// NWS says whether a line about the wind's times follows, unless the line's comment says otherwise.
	nws, next := f.settings["NWS"].code(), append(commentWords(f.Peek().Text), "")[0]
	if next == "WTIMINC" || next != "RNDAY" && nws != 0 && nws != 1 && nws != 11 {
		f.read("WTIMINC")
		if f.wind() == 3 {
			f.read("NWLAT")
		}
	}
	f.positive("RNDAY")
	f.read("DRAMP")
}

// readForcing reads the periodic boundary conditions and the stations.
func (f *fort15) readForcing(nodes forced, dir string) {
	count := f.whole("NBFR", 0, maxConstituents)
	if count > 0 && nodes.open == 0 {
		f.Fail("list the open boundary in fort.14, or set NBFR to 0", "NBFR gives a tide of %s, but the mesh has no open boundary", scan.Plural(count, "constituent"))
	}
	f.tides = f.readHarmonics(count, nodes.open, "open")
	f.read("ANGINN")
	if nodes.flux > 0 {
		f.flows = f.readHarmonics(f.whole("NFFR", -1, maxConstituents), nodes.flux, "flux")
	} else if f.Peek().Numbers() == 1 { // some writers give NFFR whatever the mesh
		f.whole("NFFR", 0, 0)
	}
	f.read("NOUTE", "TOUTSE", "TOUTFE", "NSPOOLE")
	f.stations = f.readSites("NSTAE", dir, "elev_stat.151")
	f.read("NOUTV", "TOUTSV", "TOUTFV", "NSPOOLV")
	f.velocities = f.readSites("NSTAV", dir, "vel_stat.151")
}

func (f *fort15) readHarmonics(count, nodes int, kind string) []harmonic {
	all := make([]harmonic, max(count, 0))
	for i := range all {
		all[i].label = f.name("the name of a constituent")
		s := f.read("AMIG", "FF", "FACE")
		all[i].frequency, all[i].factor, all[i].argument, all[i].declared = s.at(0), s.at(1), s.at(2), s.line
		if s.at(0) < 0 || s.at(0) > 1000 || s.at(1) < 0 {
			f.Fail("give the frequency in rad/s, and a factor near 1", "%s has the frequency %g and the nodal factor %g", all[i].text, s.at(0), s.at(1))
		}
	}
	for i := range all {
		h := &all[i]
		head := f.name("the name of " + h.text)
		// The line after the values has a name, ANGINN, or the four numbers of NOUTE.
		for n := f.Peek().Numbers(); n > 1 && (n < 4 || kind == "open") && f.Next(); n = f.Peek().Numbers() {
			h.amplitude, h.phase = append(h.amplitude, f.Float(0, "the amplitude")), append(h.phase, f.Float(1, "the phase"))
			h.lines = append(h.lines, f.Line)
		}
		if len(h.amplitude) == nodes {
			continue
		}
		if ahead := f.Peek(); ahead.AtEnd() {
			f.CutShort("in the values of " + h.text)
		} else if len(h.amplitude) < nodes && len(ahead.Fields) > 1 && !isName(ahead.Fields) {
			f.read("the amplitude", "the phase") // says which is no number
		}
		f.FailAt(head.line, "give an amplitude and a phase for each, in the order of fort.14",
			"%s lists %d values, but fort.14 has %d nodes on its %s boundaries", h.text, len(h.amplitude), nodes, kind)
	}
	return all
}

// isName reports whether a line has a word with a comment, rather than a pair of values of which one is spoilt.
func isName(fields []string) bool {
	return !slices.ContainsFunc(fields[:2], func(field string) bool { return strings.Contains(field, ".") })
}

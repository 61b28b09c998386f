package adcirc

import (
	"fmt"
	"strings"

	"swe-da/internal/format/scan"
)

// readSites reads a list of stations, which a negative count sends to a file of its own.
func (f *fort15) readSites(count, dir, external string) []site {
	n := f.whole(count, -maxStations, maxStations)
	if n >= 0 {
		line, sites := f.Line, readSiteLines(f.Scanner, n)
		if f.Peek().Numbers() == 2 {
			f.FailAt(line, "correct the count", "%s counts %s, but has more", count, scan.Plural(n, "station"))
		}
		return sites
	}
	s, err := openBeside(dir, external)
	if err != nil {
		f.Fail("", "%s is negative, so the stations are in another file: %v", count, err)
		return nil
	}
	s.Need("the number of stations")
	sites := readSiteLines(s, s.Count(0, "the number of stations", maxStations))
	f.Adopt(s)
	return sites
}

func readSiteLines(s *scan.Scanner, n int) (sites []site) {
	for i := 1; i <= n && s.Need(fmt.Sprint("station ", i)); i++ {
		if s.Numbers() == 4 {
			s.Fail("correct the count above", "the list counts %d stations, but has %d", n, i-1)
		}
		comment := ""
		if _, after, ok := strings.Cut(s.Text, "!"); ok {
			comment = strings.Join(strings.Fields(strings.ReplaceAll(after, "!", " ")), " ")
		} else if len(s.Fields) > 2 {
			comment = strings.Join(s.Fields[2:], " ")
		}
		sites = append(sites, site{label{s.Line, comment}, s.File, s.Float(0, "the station's x"), s.Float(1, "the station's y")})
	}
	return sites
}

// readOutput reads the rest, none of which changes the flow but the namelists.
func (f *fort15) readOutput(dir string) {
	tracer, weather := f.settings["IM"].code() == 10, f.wind() != 0
	if tracer {
		f.read("NOUTC")
		f.readSites("NSTAC", dir, "conc_stat.151")
	}
	if weather {
		f.read("NOUTM", "TOUTSM", "TOUTFM", "NSPOOLM")
		f.readSites("NSTAM", dir, "met_stat.151")
	}
	f.read("NOUTGE", "TOUTSGE", "TOUTFGE", "NSPOOLGE")
	f.read("NOUTGV")
	for f.Peek().Numbers() >= 4 && f.Next() { // the other global outputs
	}
	for range f.whole("NFREQ", 0, maxConstituents) {
		name := f.name("the name of a constituent to analyse")
		s := f.read("HAFREQ")
		f.analysed = append(f.analysed, harmonic{label: name, frequency: s.at(0), factor: s.at(1), argument: s.at(2)})
	}
	f.read("THAS", "THAF")
	f.read("NHASE", "NHASV", "NHAGE", "NHAGV")
	f.read("NHSTAR")
}

package gaugefile

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"swe-da/internal/format/input"
	"swe-da/stations"
)

// matcher finds the station that a gauge belongs to. Its methods return an index, or -1.
type matcher struct {
	names         []string
	exact, folded map[string]int
}

func newMatcher(names []string) matcher {
	m := matcher{names, map[string]int{}, map[string]int{}}
	for i, name := range names {
		m.exact[name] = i
		key := looseName(name)
		if _, shared := m.folded[key]; shared {
			m.folded[key] = -1
		} else if key != "" {
			m.folded[key] = i
		}
	}
	return m
}

// looseName drops letter case, spaces, and the leading zeros that a spreadsheet takes off a number.
func looseName(name string) string {
	return strings.TrimLeft(strings.NewReplacer(" ", "", "_", "").Replace(strings.ToLower(name)), "0")
}

func (m matcher) byName(g Gauge) int {
	if i, ok := m.exact[g.Station]; ok {
		return i
	}
	for _, key := range []string{g.Station, g.ID} {
		if i, ok := m.folded[looseName(key)]; ok {
			return i
		}
	}
	return -1
}

// byFile finds the longest name whose words stand in the file's name, if it has no equal.
func (m matcher) byFile(file string) int {
	words := func(s string) string {
		return " " + strings.Join(strings.FieldsFunc(strings.ToLower(input.Name(s)), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }), " ") + " "
	}
	base := words(strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)))
	best, longest := -1, 2
	for i, name := range m.names {
		if w := words(name); strings.Contains(base, w) && len(w) > longest {
			best, longest = i, len(w)
		} else if strings.Contains(base, w) && len(w) == longest {
			best = -1
		}
	}
	return best
}

// Assign gives each gauge the name of its station, and joins the records that
// share a station and a quantity. A gauge is matched by its name, its agency's
// number or, if it is alone in its file, the file's name. One that matches no
// station is left out with a warning. The result is in the order of names.
func Assign(gauges []Gauge, names []string, c input.Clock) ([]Gauge, []*input.Error, error) {
	m := newMatcher(names)
	only := map[string]string{} // the name of each file's one gauge
	for _, g := range gauges {
		if name, seen := only[g.File]; seen && name != g.Station {
			only[g.File] = "\n" // no gauge has this name
		} else {
			only[g.File] = g.Station
		}
	}
	byStation := make([][]Gauge, len(names))
	var strays []Gauge
	for _, g := range gauges {
		i := m.byName(g)
		if i < 0 && only[g.File] == g.Station {
			i = m.byFile(g.File)
		}
		if i < 0 && g.Station == "" && len(names) == 1 {
			i = 0
		}
		if i < 0 && g.Station == "" {
			return nil, nil, &input.Error{File: g.File, Problem: "the file does not say which station it is from",
				Fix: fmt.Sprintf("set %s, or put the station's name in the file's name; the stations are %s", c.Key("station"), input.List(names))}
		}
		if i < 0 {
			strays = append(strays, g)
			continue
		}
		g.Station = names[i]
		byStation[i] = append(byStation[i], g)
	}
	warnings := strayWarnings(strays, names, c)
	if len(strays) == len(gauges) && len(strays) > 0 {
		return nil, nil, warnings[0]
	}
	var assigned []Gauge
	for _, records := range byStation {
		joined, err := joinAll(records, c)
		if err != nil {
			return nil, nil, err
		}
		assigned = append(assigned, joined...)
	}
	return assigned, warnings, nil
}

// strayWarnings has one warning for each file.
func strayWarnings(strays []Gauge, names []string, c input.Clock) []*input.Error {
	var warnings []*input.Error
	for len(strays) > 0 {
		first := strays[0]
		var unknown []string
		for ; len(strays) > 0 && strays[0].File == first.File; strays = strays[1:] {
			unknown = append(unknown, strays[0].Station)
		}
		w := &input.Error{File: first.File, Problem: "the list of stations has no " + input.List(slices.Compact(unknown)) + ", so those values cannot be used",
			Line: first.Line, Fix: input.Suggest(first.Station, names)}
		if p := first.Position; p != nil && input.Nearest(first.Station, names) == "" {
			w.Fix = fmt.Sprintf("add %s to the list; the file puts it at longitude %.5f and latitude %.5f", input.Quote(first.Station), p[0], p[1])
		}
		if len(unknown) == 1 && input.Nearest(first.Station, names) == "" {
			w.Fix += "; or set " + c.Key("station") + " to the name that it has in the list"
		}
		warnings = append(warnings, w)
	}
	return warnings
}

func joinAll(records []Gauge, c input.Clock) ([]Gauge, error) {
	var joined []Gauge
	for _, g := range records {
		i := slices.IndexFunc(joined, func(h Gauge) bool { return h.Quantity == g.Quantity })
		if i < 0 {
			joined = append(joined, g)
			continue
		}
		var err error
		if joined[i], err = join(joined[i], g, c); err != nil {
			return nil, err
		}
	}
	return joined, nil
}

// join merges two records, which must agree where they overlap.
func join(a, b Gauge, c input.Clock) (Gauge, error) {
	if input.Fold(a.Datum) != input.Fold(b.Datum) && a.Datum != "" && b.Datum != "" {
		return a, &input.Error{File: b.File, Problem: fmt.Sprintf("%s is on the datum %s here, but on %s in %s", b.label(), input.Quote(b.Datum), input.Quote(a.Datum), a.File),
			Fix: "use files with one datum for each station"}
	}
	g := a
	g.Series, g.lines = stations.Series{Station: a.Station, Quantity: a.Quantity}, nil
	g.Datum, g.Missing, g.Flagged = cmp.Or(a.Datum, b.Datum), a.Missing+b.Missing, a.Flagged+b.Flagged
	g.Estimated = a.Estimated + b.Estimated
	take := func(from Gauge, i int) int {
		g.Times, g.Values, g.lines = append(g.Times, from.Times[i]), append(g.Values, from.Values[i]), append(g.lines, from.lines[i])
		return i + 1
	}
	for i, j := 0, 0; i < len(a.Times) || j < len(b.Times); {
		switch {
		case j == len(b.Times) || i < len(a.Times) && a.Times[i] < b.Times[j]:
			i = take(a, i)
		case i == len(a.Times) || b.Times[j] < a.Times[i]:
			j = take(b, j)
		case a.Values[i] == b.Values[j]:
			j++
		default:
			return g, &input.Error{File: b.File, Line: int(b.lines[j]), Fix: "remove one of the two",
				Problem: fmt.Sprintf("the time %s of %s is repeated from %s, with another value", c.Format(b.Times[j]), b.label(), a.File)}
		}
	}
	return g, nil
}

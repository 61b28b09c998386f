package coast

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"swe-da/internal/format/input"
)

// mistake is a change to the harbour, with the place and the words of its message.
type mistake struct {
	name     string
	edits    []edit
	at, says string
}

func one(file, old, new string) []edit { return []edit{{file, old, new}} }

func sets(overrides ...string) (edits []edit) {
	for _, override := range overrides {
		edits = append(edits, set(override))
	}
	return edits
}

func (m mistake) matches(fault *input.Error) bool {
	return strings.HasPrefix(fault.Error(), m.at) && strings.Contains(fault.Error(), m.says)
}

func TestRefusedMistakes(t *testing.T) {
	text := harbour["fort.14"]
	flat := []edit{{"fort.14", " 10\n", " 0\n"}, {"fort.14", "0 6\n", "0 0\n"}, {"fort.14", "0 2\n", "0 0\n"}, {"fort.14", " -3\n", " 0\n"}}
	for _, m := range []mistake{
		{"mesh cut short", one("fort.14", "", text[:strings.Index(text, "3 3 2 3 6")]), "fort.14:", "cut short"},
		{"wrong count", one("fort.14", "4 6\n", "4 7\n"), "fort.14:2:", "counts 7 nodes"},
		{"no depths", flat, "case.toml:2:", "no depths"},
		{"missing depth", one("fort.14", "3 2000 0 2", "3 2000 0 -9999"), "fort.14:5:", "missing"},
		{"no water", sets("mesh.depth=-2"), "case.toml: with --set", "no water"},
		{"drained", sets("initial.level=-10"), "fort.14:3:", "no water"},
		{"degrees as metres", inDegrees[:2], "case.toml:2:", `coordinates = "lonlat"`},
		{"no open boundary", one("fort.14", "1\n2\n2\n4\n1\n1\n", "0\n0\n1\n"), "case.toml:8:", "no open boundary"},
		{"misspelt boundary", one("case.toml", "open1", "opne1"), "case.toml:8:", `did you mean "open1"`},
		{"unknown constituent", one("case.toml", "M2", "MM22"), "case.toml:9:", "no constituent"},
		{"period in hours", one("case.toml", `name = "M2"`, "period = 12.42"), "case.toml:9:", "in seconds"},
		{"too few amplitudes", one("case.toml", "amplitude = 0.5", "amplitude = [1, 2, 3]"), "case.toml:9:", "has 2 nodes"},
		{"negative friction", sets("physics.friction.n=-0.02"), "case.toml", "negative"},
		{"missing friction", sets("physics.friction.n=9999"), "case.toml", "rougher"},
		{"short series", with(one("s.csv", "", "time_s,level\n0,0\n600,0\n"), set("boundary.0.series=s.csv")), "s.csv", "the run needs"},
		{"station outside", one("stations.csv", "1500,100", "2030,100"), "stations.csv:3:", "30 m outside"},
		{"two stations outside", one("stations.csv", ",100\n", ",-20\n"), "stations.csv:2:", "(2 stations are outside, by up to 20 m); move it, or set stations.snap = 21"},
		{"swapped station", one("stations.csv", "1500,100", "100,1500"), "stations.csv:3:", "swapped"},
		{"swapped degrees", with(inDegrees, edit{"stations.csv", "lon,lat", "lat,lon"}), "stations.csv:2:", "swapped"},
		{"west as positive", with(inDegrees, edit{"stations.csv", "-2.982", "2.982"}), "stations.csv:3:", "west is negative"},
		{"metres on degrees", with(inDegrees, edit{"stations.csv", "", harbour["stations.csv"]}), "stations.csv:2:", "lon and lat"},
		{"no UTM zone", onGrid[:2], "stations.csv:2:", `zone "30N"`},
		{"wrong UTM zone", with(onGrid, set("mesh.utm_zone=31N")), "stations.csv:2:", "utm_zone"},
		{"degrees as x and y", with(onGrid, edit{"stations.csv", "lon,lat", "x,y"}), "stations.csv:2:", "head the columns"},
		{"station twice", sets(`stations.points=[{name="pier",x=1,y=1}]`), "case.toml", "taken"},
		{"unknown holdout", sets("stations.holdout=Peir"), "case.toml", `did you mean "Pier"`},
		{"unknown offset", sets("observations.offsets.Quai=1"), "case.toml", `did you mean "Quay"`},
		{"all held out", sets("stations.holdout=Pier,Quay"), "case.toml", "nothing to assimilate"},
		{"no stations", one("case.toml", "file = \"stations.csv\"", ""), "case.toml:12:", "no stations"},
		{"repeated time", one("gauges.csv", "T02:00:00Z,Pier", "T01:00:00Z,Pier"), "gauges.csv:4:", "repeated"},
		{"wrong year", one("case.toml", "2024", "2023"), "gauges.csv:2:", "outside the run"},
		{"no start", sets("time.start="), "gauges.csv:2:", "time.start"},
		{"no name matches", []edit{{"gauges.csv", "Pier", "A"}, {"gauges.csv", "Quay", "B"}}, "gauges.csv:2:", `"A"`},
		{"wrong quantity", sets("observations.quantity=velocity"), "case.toml:13:", "holds level"},
		{"unknown zone", sets("observations.timezone=Mars"), "case.toml", "Mars"},
		{"unknown unit", sets("observations.units=cubits"), "", "cubits"},
		{"unknown harmonic", sets("output.harmonics=M22"), "case.toml", `"M2"`},
	} {
		t.Run(m.name, func(t *testing.T) {
			_, err := load(t, m.edits...)
			if fault, ok := errors.AsType[*input.Error](err); !ok || !m.matches(fault) {
				t.Errorf("got %v, want %q at %q", err, m.says, m.at)
			}
		})
	}
}

func TestDoubtfulMistakes(t *testing.T) {
	for _, m := range []mistake{
		{"dry open node", append(one("fort.14", "4 0 800 10", "4 0 800 -1"), set("solver.scheme=paper")), "fort.14:6:", "is dry"},
		{"drying open node", append(one("fort.14", "4 0 800 10", "4 0 800 0.3"), set("solver.scheme=paper")), "fort.14:6:", "falls dry"},
		{"sliver", one("fort.14", "5 1000 800", "5 1000 20"), "fort.14:", "sliver"},
		{"elevations as depths", sets("mesh.positive=up"), "fort.14:3:", "mesh.positive"},
		{"dry station", one("stations.csv", "1500,100", "1990,790"), "stations.csv:3:", "always dry"},
		{"snapped station", with(one("stations.csv", "1500,100", "2030,100"), set("stations.snap=50")), "stations.csv:3:", "moved to x = 2000 m, y = 100 m"},
		{"skipped station", with(one("stations.csv", "1500,100", "2030,100"), sets("stations.outside=skip", "stations.holdout=Quay")...), "stations.csv:3:", "left out"},
		{"unlisted boundary", sets("boundary=[]"), "case.toml:2:", "so it is a wall"},
		{"no forcing", sets("boundary.0.tide=[]"), "case.toml:7:", "nothing drives"},
		{"tide on land", one("case.toml", "open1", "land1"), "case.toml:8:", "marks as land"},
		{"long step", one("case.toml", "10min", "2h"), "case.toml:6:", "too long for the constituent M2"},
		{"centimetres", one("case.toml", "0.5,", "50,"), "case.toml:9:", "in metres"},
		{"wrong period", one("case.toml", "phase = 90", `period = "24h"`), "case.toml:9:", "its own is"},
		{"no ramp", one("case.toml", "phase = 90", "phase = 0"), "case.toml:7:", "jolt"},
		{"ramp in days", sets("boundary.0.ramp=2"), "case.toml", "bare number is seconds"},
		{"outflow", sets(`boundary=[{name="open1",discharge=-5}]`), "case.toml", "draws water out"},
		{"Strickler", sets("physics.friction.n=40"), "case.toml", "Strickler"},
		{"large alpha", sets("physics.wetdry_alpha=36"), "case.toml", "more water"},
		{"latitude as f", sets("physics.coriolis=54"), "case.toml", "Earth"},
		{"stray name", one("gauges.csv", "Quay", "Quai"), "gauges.csv:5:", `did you mean "Quay"`},
		{"one gauge outside the run", []edit{{"gauges.csv", "03-01T01:00:00Z,Quay", "03-03T01:00:00Z,Quay"}, {"gauges.csv", "03-01T14", "03-04T14"}}, "gauges.csv:5:", "outside the run"},
		{"no source", sets("observations.file=", "assimilation="), "case.toml:12:", "no source"},
		{"chart datum", sets("observations.datum=2.5"), "gauges.csv", "another datum"},
		{"feet", []edit{{"gauges.csv", "Quay,0.3", "Quay,-1.6"}, {"gauges.csv", "Quay,0.4", "Quay,1.6"}}, "gauges.csv", "feet"},
	} {
		t.Run(m.name, func(t *testing.T) {
			if co := loaded(t, m.edits...); !slices.ContainsFunc(co.Warnings, m.matches) {
				t.Errorf("got %v, want %q at %q", co.Warnings, m.says, m.at)
			}
		})
	}
}

func TestManyAlikeAreCounted(t *testing.T) {
	list := harbour["stations.csv"]
	for name := 'a'; name <= 'z'; name++ {
		list += string(name) + ",1990,790\n"
	}
	w := loaded(t, edit{"stations.csv", "", list}).Warnings
	if len(w) != 8 || !strings.Contains(w[7].Problem, "18 more") {
		t.Errorf("26 dry stations give %v", w)
	}
}

package coast

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"swe-da/internal/format/input"
)

// byConstants gives the harbour's gauges as constants. Pier's M2 is the boundary's own.
func byConstants(more ...edit) []edit {
	return append([]edit{
		{"h.csv", "", "station,constituent,amplitude,phase\nPier,M2,0.5,90\nPier,S2,0.2,10\nPier,SA,0.1,0\nQuay,M2,0.6,100\nQuay,M4,0.1,30\n"},
		{"case.toml", "file = \"gauges.csv\"\nsigma = 0.05", `constants = "h.csv"`},
		{"case.toml", "phase = 90 }]", "phase = 90, greenwich = true }]\nramp = \"2h\""},
	}, more...)
}

func TestConstantsArePredictedAsTheBoundaryIs(t *testing.T) {
	for name, edits := range map[string][]edit{
		"Greenwich lags": {set("boundary.0.mean=0.1"), set("initial.level=0.1")},
		"own arguments":  {{"case.toml", "greenwich = true", "nodal_factor = 0.97, equilibrium_argument = 123"}},
		"no date":        {{"case.toml", ", greenwich = true", ""}, set("time.start=")},
	} {
		co := loaded(t, byConstants(edits...)...)
		b, pier := co.Model.Config.Boundaries[0], co.Observations[0]
		if len(co.Warnings) > 0 || pier.Sigma != 0 || len(pier.Times) != 21 || pier.Times[0] != 4*3600 {
			t.Fatalf("%s: warnings %v, sigma %g, times %v", name, co.Warnings, pier.Sigma, pier.Times)
		}
		for k, at := range pier.Times {
			if want := b.Mean + b.Tide[0].Amplitude[0]*math.Cos(b.Tide[0].Frequency*at-b.Tide[0].Phase[0]); math.Abs(pier.Values[k]-want) > 1e-12 {
				t.Fatalf("%s: %g at %g s, want %g", name, pier.Values[k], at, want)
			}
		}
		got := co.Observations[1].Tide.Compare(pier.Times, pier.Values)
		if len(got) != 2 || got[1].Constituent != "M4" || math.Abs(got[0].AmplitudeError()+0.1)+math.Abs(got[0].PhaseError()+10)+got[1].ModelAmplitude > 1e-9 {
			t.Errorf("%s: Pier against Quay gives %+v", name, got)
		}
	}
}

func TestConstantsFindTheirStations(t *testing.T) {
	const nameless = "constituent,amplitude,phase\nM2,0.5,90\n"
	for name, edits := range map[string][]edit{
		"by position":  {{"h.csv", "", "station,x,y,constituent,amplitude,phase\nFar,9000,0,M2,1,0\nNear,1400,150,M2,0.5,90\n"}},
		"by file name": {{"quay 2020.csv", "", nameless}, set("observations.constants=quay 2020.csv")},
		"by the case":  {{"h.csv", "", nameless}, set(`observations.constants={file="h.csv",station="Quay"}`)},
	} {
		if co := loaded(t, byConstants(edits...)...); len(co.Observations) != 1 || co.Observations[0].Station != "Quay" || co.Observations[0].Tide[0].Amplitude != 0.5 {
			t.Errorf("%s: got %v", name, co.Observations)
		}
	}
}

func TestAFolderOfGauges(t *testing.T) {
	folder := t.TempDir()
	co := loaded(t, byConstants(set("observations.constants="+folder), edit{folder + "/README.txt", "", "notes"}, edit{folder + "/.DS_Store", "", "\x00"},
		edit{folder + "/pier.csv", "", "name,amplitude,phase\nM2,1,0\n"}, edit{folder + "/b.json", "", `{"name":"Quay","harmonic_constituents":[{"name":"M2","amplitude":1,"phase":0}]}`})...)
	if len(co.Observations) != 2 || len(co.Warnings) > 0 {
		t.Errorf("got %v and %v", co.Observations, co.Warnings)
	}
}

func TestMistakesInObservations(t *testing.T) {
	matches := func(words string) func(*input.Error) bool {
		return func(e *input.Error) bool { return e.File != "" && strings.Contains(e.Error(), words) }
	}
	for words, edits := range map[string][]edit{
		"has no name":           {{"case.toml", `name = "M2"`, `period = "12h"`}, {"case.toml", ", greenwich = true", ""}},
		"none of the model's":   {{"case.toml", `"M2"`, `"K1"`}},
		"before its tide has":   {set("boundary.0.ramp=1d")},
		"already has":           {set(`observations.constants=["h.csv","h.csv"]`)},
		"holds 2 places":        {set(`observations.constants={file="h.csv",station="Quay"}`)},
		`did you mean "Pier"`:   {{"h.csv", "Pier", "Peir"}, {"h.csv", "Quay", "Mole"}},
		"belong to no station":  {{"h.csv", "", "name,amplitude,phase\nM2,1,0\n"}},
		"constants need a date": {set("boundary.0.tide=[]"), set("time.start=")},
	} {
		_, err := load(t, byConstants(edits...)...)
		if fault, ok := errors.AsType[*input.Error](err); !ok || !matches(words)(fault) {
			t.Errorf("want the error %q, got %v", words, err)
		}
	}
	hole := "time,Pier\n2024-03-01T01:00Z,0\n2024-03-01T01:10Z,0.1\n2024-03-01T01:20Z,0\n2024-03-01T07:20Z,0.1\n2024-03-01T07:30Z,0\n2024-03-01T07:40Z,0.1\n"
	for words, edits := range map[string][]edit{
		`"Quay" lack S2`:          byConstants(edit{"case.toml", "true }]", `true }, { name = "S2", amplitude = 0.2, greenwich = true }]`}),
		"counts from time.start":  byConstants(edit{"case.toml", ", greenwich = true", ""}),
		"constants are not used":  byConstants(set("observations.file=gauges.csv")),
		"whole tide is predicted": byConstants(set("boundary.0.tide=[]")),
		"a gap of 6 h":            {{"gauges.csv", "", hole}},
		"depths over a sensor":    {{"gauges.csv", "level", "depth"}},
	} {
		if co := loaded(t, edits...); !slices.ContainsFunc(co.Warnings, matches(words)) {
			t.Errorf("want the warning %q, got %v", words, co.Warnings)
		}
	}
}

func TestASurgeIsNotTakenForADatum(t *testing.T) {
	storm := []edit{
		{"gauges.csv", "", "time,Pier\n2024-03-01T01:00Z,0.2\n2024-03-01T08:00Z,2.5\n2024-03-01T15:00Z,3.5\n2024-03-01T22:00Z,3\n"},
		{"wind.csv", "", "time,u (m/s),v (m/s)\n2024-03-01T00:00Z,30,0\n2024-03-02T00:00Z,30,0\n"}, set("weather.file=wind.csv"),
	}
	datum := func(e *input.Error) bool { return strings.Contains(e.Fix, "another datum") }
	if co := loaded(t, storm...); slices.ContainsFunc(co.Warnings, datum) {
		t.Errorf("got %v", co.Warnings)
	}
	if co := loaded(t, append(storm, set("observations.datum=3"))...); !slices.ContainsFunc(co.Warnings, datum) {
		t.Errorf("a datum of 3 m gives only %v", co.Warnings)
	}
}

func TestConstantsTakeTheFreeRunsMean(t *testing.T) {
	co := loaded(t, byConstants()...)
	pier := co.Observations[0]
	model, before := make([]float64, len(pier.Times)), slices.Clone(pier.Values)
	for k, v := range pier.Values {
		model[k] = 0.8*v + 0.3
	}
	kept, omitted, warnings := co.Screen([]Compared{{Series: pier, Model: model, Depth: slices.Repeat([]float64{5}, len(model))}})
	if len(omitted)+len(warnings) > 0 || !slices.Equal(pier.Values, before) {
		t.Errorf("left out %v, warned of %v, or changed its argument", omitted, warnings)
	}
	shift(before, 0.3)
	near(t, "levels", kept[0].Values, before...)
}

package coast

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/numeric/ranks"
	"swe-da/stations"
)

// onRanks loads the case on so many ranks.
func onRanks(c *casefile.Case, size int, body func(*Coast) error) error {
	return ranks.Simulate(size, func(g *ranks.Group) error {
		co, err := LoadOn(g, c)
		if err != nil {
			return err
		}
		return body(co)
	})
}

// forcingAt returns the wind, the pressure, the drag and the potential at each node of the part, and then the open boundary's own levels.
func forcingAt(co *Coast, t float64) (fields, levels []float64) {
	cfg, n := co.Spread(co.Model.Config), len(co.Part.Nodes)
	air, drag, potential := make([]dg.Air, n), make([]float64, n), make([]float64, n)
	if cfg.Weather != nil {
		cfg.Weather.At(air, t)
	}
	if cfg.WindDrag != nil {
		cfg.WindDrag.At(drag, air, t)
	}
	if cfg.Potential != nil {
		cfg.Potential.At(potential, t)
	}
	for i, a := range air {
		fields = append(fields, a.WindX, a.WindY, a.Pressure, drag[i], potential[i])
	}
	if levels = make([]float64, gulfRows); cfg.Boundaries[0].Nodal != nil {
		cfg.Boundaries[0].Nodal(levels, t)
	}
	return fields, levels
}

// storedDigests are those that restarts of format 1 hold for each of the forcings, taken together.
var storedDigests = map[string]string{
	"NWS 2":           "349c1b6dd49f1acde1bd7812",
	"NWS 5":           "81dcb3b1160b3202abf05cf1",
	"NWS 6":           "7d2960e30d245d9e72188bf5",
	"NWS 8":           "e9b634785638b2ead29f657f",
	"NetCDF":          "047fde61671040a4ba25d4aa",
	"OWI with a hole": "45904069872274d871ada225",
	"OWI":             "03c62614b44e5d62bc9ac99b",
	"potential":       "75f877692d23dd4bcf7c0cc3",
	"series":          "340bced20ee18c0ae61e7c5d",
	"steady":          "2835d28d322868bb09e840b2",
	"track":           "3de289b32f523a9575f53973",
}

func TestForcingOnAPartIsThatOfTheWhole(t *testing.T) {
	const at, day = 60000, 86400
	for name, edits := range forcings(t) {
		t.Run(name, func(t *testing.T) {
			whole := loaded(t, edits...)
			fields, levels := forcingAt(whole, at)
			if name != "steady" && slices.Equal(fields[:5], fields[len(fields)-5:]) {
				t.Errorf("two corners have the same forcing, %v", fields[:5])
			}
			prints := whole.Fingerprint(day)
			if got := digest("", func(h hasher) { h.text(fmt.Sprint(prints)) }).Digest; got != storedDigests[name] {
				t.Errorf("the fingerprint is %s, but restarts hold %s", got, storedDigests[name])
			}
			for _, size := range []int{2, 5} {
				err := onRanks(whole.Case, size, func(co *Coast) error {
					switch got, gotLevels := forcingAt(co, at); {
					case !slices.Equal(co.Fingerprint(day), prints):
						return errors.New("the fingerprint differs")
					case len(got) >= len(fields) || !slices.Equal(got, co.Part.Field(5).Pick(fields)):
						return errors.New("the fields differ")
					case !slices.Equal(gotLevels, levels):
						return fmt.Errorf("the boundary has %v, want %v", gotLevels, levels)
					case fmt.Sprint(co.Warnings) != fmt.Sprint(whole.Warnings):
						return fmt.Errorf("the warnings are %v, want %v", co.Warnings, whole.Warnings)
					}
					return nil
				})
				if err != nil {
					t.Errorf("on %d ranks: %v", size, err)
				}
			}
		})
	}
}

func TestEveryRankNamesAHoleInTheWeather(t *testing.T) {
	c, err := write(t, with(forcings(t)["OWI with a hole"], set("weather.outside=refuse"))...)
	if err != nil {
		t.Fatal(err)
	}
	_, want := Load(c)
	err = onRanks(c, 3, func(*Coast) error { return nil })
	if want == nil || !strings.Contains(want.Error(), "no weather for 36 of the mesh's 117 nodes") || fmt.Sprint(err) != errors.Join(want, want, want).Error() {
		t.Errorf("one process has %v, and three %v", want, err)
	}
}

func TestAFileThatOneRankCannotReadEndsAll(t *testing.T) {
	c := loaded(t, with(gulfInDegrees, edit{"lost", "", "\x00"})...).Case
	for _, override := range []string{"mesh.file=lost", "stations.file=lost"} {
		lacking, err := casefile.Load("case.toml", "mesh.coordinates=lonlat", override)
		if err != nil {
			t.Fatal(err)
		}
		err = ranks.Simulate(3, func(g *ranks.Group) error {
			if _, err := LoadOn(g, []*casefile.Case{c, lacking, c}[g.Rank()]); err == nil || !strings.Contains(err.Error(), "lost") {
				return fmt.Errorf("rank %d has the error %v", g.Rank(), err) //nolint:errorlint // it may be nil
			}
			return nil
		})
		if err != nil {
			t.Errorf("%s: %v", override, err)
		}
	}
}

func TestWhatCannotBeSpreadIsWholeOnEachRank(t *testing.T) {
	for name, edits := range map[string][]edit{"four cells": nil, "the paper's scheme": with(gulfInDegrees, set("solver.scheme=paper"))} {
		err := onRanks(loaded(t, edits...).Case, 2, func(co *Coast) error {
			if co.Part.Group != nil || co.Part.Owned != len(co.Mesh.Nodes) {
				return errors.New("it is spread")
			}
			return nil
		})
		if err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestOneRankReadsEachStation(t *testing.T) {
	sloping := with(gulfInDegrees, set("initial.level={west=0,east=1.2}"))
	for _, scheme := range []string{"paper", "coastal"} {
		c := loaded(t, with(sloping, set("solver.scheme="+scheme))...).Case
		for _, size := range []int{1, 2, 5} {
			err := onRanks(c, size, func(co *Coast) error {
				z, bed := co.Model.Initial(), co.Part.Field(1).Pick(co.Model.Config.Depth)
				for i, want := range []float64{0.14, 0.96} {
					if got := co.Part.Group.Total(co.Model.Sample(&co.Stations[i], stations.Level, z, bed)); math.Abs(got-want) > 1e-3 {
						return fmt.Errorf("station %d has the level %v, want %v", i, got, want)
					}
				}
				return nil
			})
			if err != nil {
				t.Errorf("%s on %d ranks: %v", scheme, size, err)
			}
		}
	}
}

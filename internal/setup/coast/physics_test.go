package coast

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"swe-da/dg"
	"swe-da/stations"
)

func TestViscosityIsAFieldOrSmagorinskysOrBoth(t *testing.T) {
	for given, want := range map[string]string{
		"5":                               "[5 5 5 5 5 5] []",
		"0":                               "[] []",
		"{smagorinsky=0.2}":               "[] [0.2 0.2 0.2 0.2 0.2 0.2]",
		"{west=0,east=2,smagorinsky=0.5}": "[0 1 2 0 1 2] [0.5 0.5 0.5 0.5 0.5 0.5]",
	} {
		if cfg := loaded(t, set("physics.viscosity="+given)).Model.Config; fmt.Sprint(cfg.Viscosity, cfg.Smagorinsky) != want || cfg.Scheme != dg.Coastal {
			t.Errorf("%s gave %v and %v", given, cfg.Viscosity, cfg.Smagorinsky)
		}
	}
}

func TestPhysicsThatCannotBeIsRefused(t *testing.T) {
	placed := []string{"mesh.utm_zone='31N'", "physics.tidal_potential=true"}
	for want, overrides := range map[string][]string{
		"cannot be negative":          {"physics.viscosity=-1"},
		"without smagorinsky":         {"physics.viscosity={value=1,max=5}"},
		"has no eddy viscosity":       {"physics.viscosity=1", "solver.scheme=paper"},
		"has no floor":                {"physics.friction.min_cf=0.001", "solver.scheme=paper"},
		"does not belong to the law":  {"physics.friction={law='quadratic',cf=0.002,min_cf=0.001}"},
		"the whole mesh starts dry":   {"initial.dry=1"},
		"a place on the globe":        {"physics.tidal_potential=true"},
		"needs the run's date":        append(placed[:2:2], "time.start="),
		"no constituent of the tidal": append(placed[:2:2], "physics.potential.tide=['M4']"),
		"has no meaning for a steady": {"weather={wind=[1,0],outside='calm'}"},
		"does not say where its grid": {"weather={file='fort.14',interval='1h',fort22={nws=6}}"},
	} {
		if _, err := load(t, sets(overrides...)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: want %q, got %v", overrides, want, err)
		}
	}
}

func TestThePotentialTakesTheBoundariesConstituents(t *testing.T) {
	on := []string{"mesh.utm_zone='31N'", "physics.tidal_potential=true"}
	names := func(co *Coast) (all []string) {
		for _, w := range co.Model.potential {
			all = append(all, w.Name)
		}
		return all
	}
	co := loaded(t, sets(append(on, "boundary.0.ramp=1d",
		"boundary.0.tide=[{name='M4',amplitude=0.1},{name='K1',amplitude=0.1},{name='M2',amplitude=1,nodal_factor=0.9,equilibrium_argument=30}]")...)...)
	if m2 := co.Model.potential[0]; !slices.Equal(names(co), []string{"M2", "K1"}) || m2.Factor != 0.9 || math.Abs(m2.Argument-30*degree) > 1e-12 {
		t.Errorf("got %+v", co.Model.potential)
	}
	levels := []float64{1, 1, 1, 1, 1, 1}
	if co.Model.Config.Potential.At(levels, 0); levels[0] != 0 {
		t.Errorf("the potential starts at %g m, with no ramp", levels[0])
	}
	if got := names(loaded(t, sets(append(on, "boundary.0.tide=")...)...)); len(got) != 8 {
		t.Errorf("with no tide on the boundary it has %v", got)
	}
}

func TestNewPhysicsChangesTheFingerprint(t *testing.T) {
	base := []string{"mesh.utm_zone='31N'", "weather.wind=[5,0]"}
	plain := loaded(t, sets(base...)...).Fingerprint(3600)
	for _, override := range []string{"physics.viscosity=1", "physics.friction.min_cf=0.001", "physics.tidal_potential=true", "weather.canopy=0.5", "initial.dry={south=0,north=1}", "solver.scheme=paper"} {
		if slices.Equal(plain, loaded(t, sets(append(base, override)...)...).Fingerprint(3600)) {
			t.Errorf("%s leaves it as it was", override)
		}
	}
}

func TestAStationAtTheShoreReadsTheLevelOfTheWater(t *testing.T) {
	co := loaded(t, sets("mesh.depth={west=5,east=-9}", "initial.level=3")...)
	z, bed := co.Model.Initial(), co.Model.Config.Depth
	for i := 0; i < len(z); i += 3 {
		if z[i] > 0 {
			z[i] += 0.5
		}
	}
	ashore := slices.IndexFunc(co.Stations, func(s Station) bool { return s.water != s.Probe })
	if ashore < 0 {
		t.Fatal("no station is in a cell of the shore")
	}
	near(t, "level", []float64{co.Model.Sample(&co.Stations[ashore], stations.Level, z, bed)}, 3.5)
}

package control

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/setup/coast"
)

const degree = math.Pi / 180

// harmonic is a constituent of one boundary.
type harmonic struct {
	dg.Constituent
	boundary string
	kind     dg.BoundaryKind
}

// harmonics lists a model's constituents in the order of θ. One without a name
// is called after its period.
func harmonics(model dg.Config) []harmonic {
	var all []harmonic
	for _, b := range model.Boundaries {
		for _, c := range b.Tide {
			if c.Name == "" {
				c.Name = fmt.Sprintf("%.4gh", 2*math.Pi/c.Frequency/3600)
			}
			all = append(all, harmonic{c, b.Name, b.Kind})
		}
	}
	return all
}

// writtenTide points to the case's entry for each of the model's constituents,
// in the order of θ.
func writtenTide(c *casefile.Case) []*casefile.Constituent {
	var all []*casefile.Constituent
	for _, b := range c.Boundaries {
		for i := range b.Tide {
			all = append(all, &b.Tide[i])
		}
	}
	return all
}

// tideSigma returns the prior deviation of each entry of θ's tide block.
func tideSigma(co *coast.Coast, t *casefile.TideControl) ([]float64, error) {
	var names []string
	for _, h := range harmonics(co.Model.Config) {
		names = append(names, h.Name)
	}
	switch {
	case len(names) == 0:
		return nil, co.Case.Errorf("assimilation.tide", "give a [[boundary]] a tide, or remove this table",
			"the tide is to be estimated, but no boundary has a constituent")
	case t.SigmaAmplitude == 0 && t.SigmaPhase == 0:
		return nil, co.Case.Errorf("assimilation.tide", "make one of them positive, or remove this table",
			"sigma_amplitude and sigma_phase are both 0")
	}
	chosen, err := choose(co.Case, "assimilation.tide.constituents", "constituent of the boundaries", t.Constituents, names)
	sigma := make([]float64, 2*len(names))
	for i, yes := range chosen {
		if yes {
			sigma[2*i], sigma[2*i+1] = t.SigmaAmplitude, t.SigmaPhase*degree
		}
	}
	return sigma, err
}

// datumSigma returns the prior deviation of each gauge's offset. Nothing can be
// learnt of a gauge that is held out, so it has none.
func datumSigma(co *coast.Coast, t *casefile.DatumControl) ([]float64, error) {
	const key = "assimilation.datum.stations"
	var names []string
	for _, g := range co.Stations {
		names = append(names, g.Name)
	}
	chosen, err := choose(co.Case, key, "station", t.Stations, names)
	sigma := make([]float64, len(names))
	for i, yes := range chosen {
		switch {
		case yes && !co.Stations[i].Holdout:
			sigma[i] = t.Sigma
		case yes && len(t.Stations) > 0:
			return nil, co.Case.Errorf(key, "take it out of this list or of stations.holdout",
				"station %q is held out, so its offset cannot be estimated", names[i])
		}
	}
	return sigma, err
}

// choose marks the names that are wanted, or all of them if none is.
func choose(c *casefile.Case, key, noun string, wanted, names []string) ([]bool, error) {
	chosen := slices.Repeat([]bool{len(wanted) == 0}, len(names))
	for _, w := range wanted {
		found := false
		for i, name := range names {
			if name == w || !slices.Contains(names, w) && strings.EqualFold(name, w) {
				chosen[i], found = true, true
			}
		}
		if !found {
			return nil, c.Errorf(key, input.Suggest(w, names), "%q is no %s", w, noun)
		}
	}
	return chosen, nil
}

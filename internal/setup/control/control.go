package control

import (
	"slices"
	"strings"

	"swe-da/assim"
	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/stations"
)

// A control is one block of the parameters: something about a coast that is in doubt.
type control interface {
	// prior is the square root of the block's part of B.
	prior() spread
	// enable gives the block its effect on the model.
	enable(*dg.Config)
	// estimate adds to out what is known of it, in the user's terms.
	estimate(out *estimates, p posterior)
	// export makes the lasting part of its values part of a model and its case.
	export(out *calibrated, values []float64)
}

// controls makes each control that a table asks for, or nil. They stand in the order of dg's θ.
var controls = []func(*site, *casefile.Assimilation) (control, error){
	newFriction, newBed, newTide, newBoundary, newWeather, newDatum,
}

// A lifter is a control that raises the water along with it.
type lifter interface {
	// lift adds to the nodal depth of water, and liftTranspose to the values.
	lift(depth, values []float64)
	liftTranspose(values, depth []float64)
}

// An observed control is one that a gauge reads directly.
type observed interface {
	// terms gives what it adds to a quantity at a station, by index in its block. Only the rank that reads the station is asked.
	terms(station int, q stations.Quantity) []assim.Term
}

// match marks the names that are wanted, or all of them if none is.
func match(c *casefile.Case, key, noun string, wanted, names []string) ([]bool, error) {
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

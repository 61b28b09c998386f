package main

import (
	"fmt"
	"math"
)

// calibrations gives a whole 4D-Var run with bands, in runs of the model alone over the span of the readings.
func (b *bench) calibrations() {
	cost := b.benchmark("control", "Cost", "1x")
	for _, c := range [][2]string{{"estuary", "the estuary"}, {"merimbula", "Merimbula"}, {"ike", "Ike"}, {"constants", "the North Sea's constants"}} {
		if runs := cost.metric("Cost/"+c[0], "windows"); !math.IsNaN(runs) { // the real coasts need the shared folder
			b.row("forward runs in a calibration: "+c[1], runs, fmt.Sprintf(" (%.3g of the whole span)", cost.metric("Cost/"+c[0], "runs")), atMost(20))
		}
	}
}

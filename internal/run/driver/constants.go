package driver

import (
	"fmt"
	"io"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/format/results"
)

// constants sets the run's tide against each gauge that is known by its harmonic constants.
func (r *run) constants() (all []results.Constant) {
	for _, o := range r.Series {
		if o.Tide == nil || r.err != nil {
			continue
		}
		levels := r.seenAt(o.Channel, o.Times)
		for _, c := range o.Tide.Compare(o.Times[:len(levels)], levels) {
			all = append(all, results.Constant{
				Station: o.Station, Holdout: r.Stations[o.Index].Holdout, Constituent: c.Constituent, With: c.With,
				Amplitude: c.Amplitude, Phase: c.Phase, AmplitudeError: c.AmplitudeError(), PhaseError: c.PhaseError(), Distance: c.Distance(),
			})
		}
	}
	return all
}

func writeConstants(w io.Writer, constants []results.Constant) error {
	_, err := fmt.Fprintln(w, "station,holdout,constituent,amplitude,phase,amplitude_error,phase_error,distance,with")
	for i := 0; i < len(constants) && err == nil; i++ {
		c := constants[i]
		_, err = fmt.Fprintf(w, "%s,%t,%s,%.4f,%.2f,%.4f,%.2f,%.4f,%s\n", input.Cell(c.Station), c.Holdout, input.Cell(c.Constituent),
			c.Amplitude, c.Phase, c.AmplitudeError, c.PhaseError, c.Distance, input.Cell(strings.Join(c.With, " ")))
	}
	return err
}

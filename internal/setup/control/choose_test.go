package control_test

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"swe-da/internal/format/results"
)

// chosenBay leaves the bay's controls to the program. Its truth is rougher, and has a later tide.
var chosenBay = []string{
	"assimilation={forecast='6h'}", "time.duration=36h", "observations.sigma=0.02",
	"truth.physics.friction.n=0.05", "truth.boundary.west.tide.M2.phase=98",
}

func choice(r *results.Run, key string) results.Choice {
	if i := slices.IndexFunc(r.Choices, func(c results.Choice) bool { return c.Key == key }); i >= 0 {
		return r.Choices[i]
	}
	return results.Choice{}
}

func TestChoicesServeEveryMethod(t *testing.T) {
	t.Parallel()
	r := run(t, load(t, bay, append(slices.Clone(chosenBay), "assimilation.methods=['4dvar', 'dc', 'dc-wme']", "truth.offsets={inner=0.3}")...))
	free := scoreHeldOut(r.Run("free"))
	for _, one := range r.Runs[2:] {
		if got := scoreHeldOut(one); !(got.truth < free.truth/2) || !one.Windows[0].Converged {
			t.Errorf("%s: held-out errors went from %+v to %+v, in %+v", one.Name, free, got, one.Windows)
		}
		sigma, err := strconv.ParseFloat(choice(one, "observations.sigma").Value, 64)
		if err != nil || !(math.Abs(sigma/0.02-1) < 0.5) {
			t.Errorf("%s: a noise of 0.02 m is estimated as %v (%v)", one.Name, sigma, err)
		}
	}
}

// Stations that are held out may read anything, and no choice or estimate moves.
func TestHeldOutGaugesPlayNoPart(t *testing.T) {
	t.Parallel()
	first := run(t, load(t, bay, chosenBay...)).Run("4dvar")
	second := run(t, load(t, bay, append(slices.Clone(chosenBay), "truth.offsets={middle=0.2, creek=-0.1}")...)).Run("4dvar")
	if first.Holdout.RMSE > second.Holdout.RMSE/2 {
		t.Errorf("the offsets take the held-out error only from %.3f to %.3f m", first.Holdout.RMSE, second.Holdout.RMSE)
	}
	if !slices.Equal(first.Choices, second.Choices) || !slices.Equal(first.Estimates, second.Estimates) || first.Holdout.HalfWidth != second.Holdout.HalfWidth {
		t.Errorf("%v became\n%v", first.Choices, second.Choices)
	}
}

// The truth is rougher than any real bed, and the run goes on for two windows after the first.
func TestFrictionStaysCredible(t *testing.T) {
	t.Parallel()
	r := run(t, load(t, bay, "assimilation={window='12h'}", "time.duration=81h", "time.step=20min", "truth.physics.friction.n=0.25")).Run("4dvar")
	if least, most := manning(r); !(least > 0.03 && most <= 0.12) || len(r.Windows) != 3 {
		t.Errorf("after %d windows n runs from %.3f to %.3f", len(r.Windows), least, most)
	}
	if why := choice(r, "assimilation.friction").Why; !strings.Contains(why, "no real bed") {
		t.Errorf("the choice for friction says %q", why)
	}
}

func TestOneWrongDatumLeavesTheBandsNarrow(t *testing.T) {
	t.Parallel()
	h := run(t, load(t, bay, "time.duration=1d", "truth.offsets={inner=0.3}")).Run("4dvar").Holdout
	if !(h.HalfWidth < 0.1 && h.Share() > 0.75) {
		t.Errorf("with a noise of 0.03 m, ±%.3f m holds %.2f of the held-out readings", h.HalfWidth, h.Share())
	}
}

func TestHarmonicWeightsSeeTheTide(t *testing.T) {
	t.Parallel()
	mean, _ := compareWME(t, 3, "assimilation.window=750min")
	harmonic, _ := compareWME(t, 3, "assimilation.window=750min", "assimilation.wme=harmonic")
	if !(harmonic < 1.5 && mean > 3) {
		t.Errorf("DC-WME's error is %.2f times 4D-Var's with the mean, and %.2f times with harmonic weights", mean, harmonic)
	}
}

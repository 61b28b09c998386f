package coast

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"swe-da/dg"
)

// Typical costs on one core, from which an estimate is good to a factor of about three.
const (
	// An analysis costs so many forward runs of its window.
	runsForState      = 15
	runsForParameters = 45
	runsWithRough     = 15 // for parameters under the coastal scheme, whose columns go through a rough model
)

func (co *Coast) windows() int {
	c, a := co.Case, co.Case.Assimilation
	steps, slide := c.Steps(c.Time.Duration-a.Spinup), c.Steps(cmp.Or(a.Slide, a.Window))
	return 1 + (max(0, steps-c.Steps(a.Window))+slide-1)/slide
}

// courant is the mean, over the edges, of how many times a long wave runs along one in a step.
func (co *Coast) courant() float64 {
	h, sum := co.Model.water(), 0.0
	for _, e := range co.Mesh.Edges {
		sum += math.Sqrt(9.81*max(0, h[e.Nodes[0]], h[e.Nodes[1]])) * co.Model.Config.Step / co.length(e)
	}
	return sum / float64(len(co.Mesh.Edges))
}

// stepSeconds estimates those of a step. Larger meshes wait on memory, and longer steps take more iterations to solve.
func (co *Coast) stepSeconds() float64 {
	n := float64(len(co.Mesh.Cells))
	if co.Model.Config.Scheme == dg.Paper {
		return 1.5e-6 * n * min(2.2, math.Cbrt(max(1, n/150))) * math.Sqrt(max(1, co.courant()/2))
	}
	return 0.22e-6 * n * math.Pow(max(1, n/1e4), 0.2) * math.Pow(1+co.courant(), 0.35)
}

// floods reports whether a twentieth of the nodes or more start dry, or within half a metre of it.
func (co *Coast) floods() bool {
	h := co.Model.water()
	return 20*floats.Count(func(h float64) bool { return h < 0.5 }, h) >= len(h)
}

// analysed returns the steps in all of a method's windows, and in the longest.
func (co *Coast) analysed() (steps, window float64) {
	c, a := co.Case, co.Case.Assimilation
	window = float64(c.Steps(min(a.Window, c.Time.Duration)))
	steps = window * float64(co.windows())
	if a.Chooses() { // the spin-up and the first days are fitted as one
		first := float64(c.Steps(min(a.Spinup, 3*86400)))
		return steps + first, first + min(steps, float64(c.Steps(2*86400)))
	}
	return steps, window
}

// seconds estimates those of one core that the model alone and the whole case take.
func (co *Coast) seconds() (alone, whole float64) {
	perStep := co.stepSeconds()
	alone = perStep * co.End() / co.Case.Time.Step.Seconds()
	if whole = alone; co.Truth != nil {
		whole += alone
	}
	if !co.assimilates() {
		return alone, whole
	}
	a, runs := co.Case.Assimilation, float64(runsWithRough)
	if !a.Parameters() {
		runs = runsForState
	} else if co.Model.Config.Scheme == dg.Paper {
		runs = runsForParameters
	}
	steps, _ := co.analysed()
	return alone, whole + float64(len(a.Methods))*(alone+perStep*runs*steps)
}

func (co *Coast) describeCost(d *description) {
	alone, whole := co.seconds()
	if whole == alone {
		d.line("time: about %s on one core", roughly(alone))
	} else {
		d.line("time: about %s on one core, and %s for the model alone", roughly(whole), roughly(alone))
	}
	if co.floods() {
		d.line("that is unsure: a shore that crosses several cells in a step can take ten times as long")
	}
	co.describeMemory(d)
}

// roughly writes a time to a figure or two.
func roughly(seconds float64) string {
	switch {
	case seconds < 0.95:
		return fmt.Sprintf("%.1f s", max(0.1, seconds))
	case seconds < 100:
		return fmt.Sprintf("%.0f s", seconds)
	case seconds < 6000:
		return fmt.Sprintf("%.0f min", seconds/60)
	case seconds < 48*3600:
		return fmt.Sprintf("%.0f h", seconds/3600)
	}
	return fmt.Sprintf("%.0f days", seconds/86400)
}
